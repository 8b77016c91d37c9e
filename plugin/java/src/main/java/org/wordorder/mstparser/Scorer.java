package org.wordorder.mstparser;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.StringReader;
import java.nio.ByteBuffer;
import java.util.List;
import mstparser.DependencyInstance;
import mstparser.DependencyPipe;
import mstparser.FeatureVector;
import mstparser.Parameters;
import mstparser.io.CONLLReader;
import org.wordorder.EdgeScorer;
import org.wordorder.Sentence;

/** The scores that MSTParser's own non-projective search works on. */
public final class Scorer implements EdgeScorer {
    private static final int RIGHT = 0, LEFT = 1, CHILD = 0, HEAD = 1;

    private final DependencyPipe pipe;
    private final Parameters parameters;

    public Scorer(Weights weights) throws IOException {
        pipe = weights.pipe();
        parameters = new Parameters(weights.values);
    }

    /** From the weights that a wordorder model stores. */
    public Scorer(ByteBuffer exported) throws IOException {
        this(Weights.fromExport(exported));
    }

    /** From a file that MSTParser's own command line wrote. It is Java-serialised, so it must be trusted. */
    public Scorer(String path) throws IOException, ClassNotFoundException {
        this(Weights.deserialise(path));
    }

    @Override
    public float[][] score(List<Sentence> sentences) throws IOException {
        float[][] matrices = new float[sentences.size()][];
        for (int i = 0; i < matrices.length; i++) {
            matrices[i] = matrix(new Reader(sentences.get(i)).getNext());
        }
        return matrices;
    }

    private float[] matrix(DependencyInstance instance) {
        int size = instance.length(), words = size - 1, labels = pipe.types.length;
        double[][][] edges = new double[size][size][2];
        double[][][][] ends = new double[size][labels][2][2];
        pipe.fillFeatureVectors(instance, new FeatureVector[size][size][2], edges,
            new FeatureVector[size][labels][2][2], ends, parameters);

        float[] matrix = new float[size * words];
        for (int from = 0; from < size; from++) {
            for (int to = 1; to < size; to++) {
                if (from == to) continue;
                int direction = from < to ? RIGHT : LEFT;
                double bestLabel = Double.NEGATIVE_INFINITY;
                for (int label = 0; label < labels; label++) {
                    bestLabel = Math.max(bestLabel,
                        ends[from][label][direction][HEAD] + ends[to][label][direction][CHILD]);
                }
                double edge = edges[Math.min(from, to)][Math.max(from, to)][direction];
                matrix[from * words + to - 1] = (float) (edge + bestLabel);
            }
        }
        return matrix;
    }

    /** MSTParser's own reader, over the columns that `wordorder structure` writes. */
    private static final class Reader extends CONLLReader {
        Reader(Sentence sentence) {
            super(false);
            StringBuilder conll = new StringBuilder();
            for (int i = 0; i < sentence.words.length; i++) {
                String tag = sentence.tags == null ? "_" : sentence.tags[i];
                String coarseTag = sentence.relations == null ? tag : sentence.relations[i];
                conll.append(String.join("\t", "0", field(sentence.words[i]), "_", field(coarseTag),
                    field(tag), "_", "0", "next\n"));
            }
            inputReader = new BufferedReader(new StringReader(conll.toString()));
        }

        private static String field(String text) {
            return text.replace('\t', ' ').replace('\r', ' ');
        }
    }
}
