package org.wordorder;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * A model that {@code wordorder train} wrote. It is immutable, and threads may share it.
 *
 * <pre>{@code
 * try (Model model = Model.load(Path.of("en-ja.wo"))) {
 *     int[] order = model.preorder(List.of("he", "ate", "rice", "."));
 * }
 * }</pre>
 *
 * <p>A method throws {@link WordOrderException} if the model is of the wrong kind for it, or if a
 * sentence is too long or lacks what the model needs. After {@link #close}, it throws {@link
 * IllegalStateException}. A model of lowercased text folds case itself. Input that is unlike the
 * training text gets a warning, once, through the {@link System.Logger} "org.wordorder".
 */
public final class Model implements AutoCloseable, EdgeScorer {
    private static final int TAGS = 1, TREE = 2;

    private final Handle handle;
    private final String kind, tagColumn;
    private final int needs;
    /** Null unless the model is MSTParser's. */
    private final MstParserEngine mstParser;

    private Model(long address) {
        kind = Native.kind(address);
        needs = Native.needs(address);
        tagColumn = Native.tagColumn(address);
        mstParser = kind.equals("mstparser") ? new MstParserEngine(needsTags(), needsTree()) : null;
        handle = new Handle(this, address, Native::freeModel);
    }

    /**
     * Opens a model.
     *
     * @param path the model's file
     * @return the model, which the caller closes
     * @throws WordOrderException if the file cannot be read, or is not a sound model
     */
    public static Model load(Path path) {
        return new Model(Native.loadModel(Native.pack(new String[] {path.toFile().getPath()})));
    }

    /**
     * Names the kind of model.
     *
     * @return "btg", "dep", "edges", "flex" or "mstparser"
     */
    public String kind() {
        return kind;
    }

    /**
     * Tells whether plain words are too little for the model.
     *
     * @return whether a sentence must have tags
     */
    public boolean needsTags() {
        return (needs & TAGS) != 0;
    }

    /**
     * Tells whether the model reads dependency trees.
     *
     * @return whether a sentence must have heads and relations
     */
    public boolean needsTree() {
        return (needs & TREE) != 0;
    }

    /**
     * Names the column of a treebank that a sentence's tags should come from.
     *
     * @return "upos" or "xpos"; if the model does not say, give it XPOS, or UPOS where there is none
     */
    public Optional<String> tagColumn() {
        return Optional.ofNullable(tagColumn);
    }

    /**
     * Reorders plain words with a btg model.
     *
     * @param words the tokens
     * @return the source positions, from 0, in their new order
     */
    public int[] preorder(List<String> words) {
        return preorder(Sentence.of(words));
    }

    /**
     * Reorders a sentence with a btg or dep model.
     *
     * @param sentence the words and their annotations
     * @return the source positions, from 0, in their new order
     */
    public int[] preorder(Sentence sentence) {
        return orders(sentence, 1, null);
    }

    /**
     * Lists a btg or dep model's best orders.
     *
     * @param sentence the words and their annotations
     * @param most how many orders to give at most, from 1 to 10,000
     * @return one or more distinct orders, best first
     */
    public List<Order> nbest(Sentence sentence, int most) {
        // C refuses a number that is out of range.
        double[] scores = new double[Math.max(0, Math.min(most, Native.MAX_NBEST))];
        int[] positions = orders(sentence, most, scores);
        int length = sentence.words.length, count = length == 0 ? 1 : positions.length / length;
        List<Order> orders = new ArrayList<>(count);
        for (int i = 0; i < count; i++) {
            orders.add(new Order(Arrays.copyOfRange(positions, i * length, (i + 1) * length), scores[i]));
        }
        return orders;
    }

    private int[] orders(Sentence sentence, int most, double[] scores) {
        long model = handle.acquire();
        try {
            return Native.preorder(model, sentence.packed(), sentence.words.length,
                sentence.columns(), sentence.heads, most, scores);
        } finally {
            handle.release();
        }
    }

    /**
     * Scores the edges of plain words with an edges, btg or mstparser model.
     *
     * @param words the tokens
     * @return the matrix, laid out as in {@link EdgeScorer#score}
     */
    public float[] edges(List<String> words) {
        return edges(Sentence.of(words));
    }

    /**
     * Scores a sentence's edges with an edges, btg or mstparser model.
     *
     * @param sentence the words and their annotations
     * @return the matrix, laid out as in {@link EdgeScorer#score}
     */
    public float[] edges(Sentence sentence) {
        long model = handle.acquire();
        try {
            if (mstParser != null) return mstParser.edges(model, sentence);
            return Native.edges(
                model, sentence.packed(), sentence.words.length, sentence.columns(), sentence.heads);
        } finally {
            handle.release();
        }
    }

    @Override
    public float[][] score(List<Sentence> sentences) {
        return sentences.stream().map(this::edges).toArray(float[][]::new);
    }

    /** Frees the model, as soon as the calls that other threads have begun are over. */
    @Override
    public void close() {
        handle.close();
    }

    /** An order of a sentence's words, with the model's score for it. */
    public static final class Order {
        private final int[] positions;
        private final double score;

        private Order(int[] positions, double score) {
            this.positions = positions;
            this.score = score;
        }

        /**
         * Gives the order.
         *
         * @return the source positions, from 0, in their new order
         */
        public int[] positions() {
            return positions.clone();
        }

        /**
         * Gives the model's score.
         *
         * @return the score, which is higher for a better order
         */
        public double score() {
            return score;
        }

        @Override
        public String toString() {
            return Arrays.toString(positions) + " " + score;
        }
    }
}
