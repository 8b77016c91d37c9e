import java.util.ArrayList;
import java.util.List;
import org.wordorder.EdgeScorer;
import org.wordorder.Sentence;

/**
 * Scores edges by a rule: every word follows its dependants, as in Japanese. An edge loses a point
 * for each word that it jumps in that order.
 */
public class HeadFinalScorer implements EdgeScorer {
    @Override
    public float[][] score(List<Sentence> sentences) {
        return sentences.stream().map(HeadFinalScorer::matrix).toArray(float[][]::new);
    }

    private static float[] matrix(Sentence sentence) {
        if (sentence.heads == null) throw new IllegalArgumentException("the input needs trees");
        List<Integer> order = new ArrayList<>();
        addSubtree(sentence.heads, 0, order);

        int length = sentence.words.length;
        float[] matrix = new float[(length + 1) * length];
        for (int from = 0; from <= length; from++) {
            for (int to = 1; to <= length; to++) {
                matrix[from * length + to - 1] = -Math.abs(order.indexOf(to) - order.indexOf(from) - 1);
            }
        }
        return matrix;
    }

    /** The root is left out, so its index is -1: just before the first word. */
    private static void addSubtree(int[] heads, int head, List<Integer> order) {
        for (int word = 1; word <= heads.length; word++) {
            if (heads[word - 1] == head) addSubtree(heads, word, order);
        }
        if (head > 0) order.add(head);
    }
}
