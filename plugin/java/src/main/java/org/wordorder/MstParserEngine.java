package org.wordorder;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** Runs a model of kind "mstparser". It links by name, so that nothing else needs MSTParser's jars. */
final class MstParserEngine {
    private final boolean readsTags, readsTree;
    private EdgeScorer scorer;

    MstParserEngine(boolean readsTags, boolean readsTree) {
        this.readsTags = readsTags;
        this.readsTree = readsTree;
    }

    float[] edges(long model, Sentence sentence) {
        byte[] forms = Native.lookUpForms(
            model, sentence.packed(), sentence.words.length, sentence.columns(), sentence.heads);
        if (forms.length == 0) return new float[0];
        // MSTParser would take features from any column that it is given.
        Sentence input = new Sentence(new String(forms, 0, forms.length - 1, StandardCharsets.UTF_8).split("\0", -1),
            readsTags ? sentence.tags : null, readsTree ? sentence.relations : null, null);
        try {
            return scorer(model).score(List.of(input))[0];
        } catch (ClassNotFoundException | NoClassDefFoundError absent) {
            throw WordOrderException.badInput("the model needs MSTParser, but " + absent.getMessage()
                + " is not on the class path; use the one from `wordorder config --mstparser`");
        } catch (Exception failure) {
            throw new IllegalStateException("MSTParser failed", failure);
        }
    }

    private synchronized EdgeScorer scorer(long model) throws ReflectiveOperationException {
        if (scorer == null) {
            scorer = (EdgeScorer) Class.forName("org.wordorder.mstparser.Scorer")
                .getConstructor(ByteBuffer.class)
                .newInstance(ByteBuffer.wrap(Native.mstParserWeights(model)));
        }
        return scorer;
    }
}
