package org.wordorder;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A feature while one sentence is decoded. It comes from {@link Feature#begin}, or from edge scores
 * in memory, and belongs to one thread at a time.
 *
 * <pre>{@code
 * try (FeatureContext context = feature.begin(tokens)) {
 *     FeatureContext.Phrase phrase = context.phrase(1, 3, 0, 1, 1, 0);
 *     FeatureContext.State state = context.extend(context.start(), phrase);
 *     float score = phrase.score() + state.joinScore();
 * }
 * }</pre>
 */
public final class FeatureContext implements AutoCloseable {
    /** What ReorderingStructure does with a phrase's source words that have no link. */
    public enum Unaligned {
        /** Each is visited just before the next aligned word, or last if there is none. */
        ATTACH,
        /** They are not visited. */
        SKIP
    }

    private final Handle handle;
    private final State start;

    FeatureContext(long address, Runnable afterEnd) {
        start = new State(new byte[Native.stateSize(address)], 0);
        handle = new Handle(this, address, context -> {
            Native.end(context);
            afterEnd.run();
        });
    }

    /**
     * Begins a sentence for ReorderingStructure from its matrix, with no feature and no file.
     *
     * @param matrix the scores, laid out as in {@link EdgeScorer#score}; they are copied
     * @param length the number of words
     * @param unaligned what to do with words that have no link
     * @return the sentence's context, which the caller closes
     * @throws WordOrderException if the matrix has the wrong size, or a score that is not finite
     */
    public static FeatureContext of(float[] matrix, int length, Unaligned unaligned) {
        Matrices.checkSize(matrix, length);
        long address = Native.beginMatrix(matrix, length, unaligned.equals(Unaligned.SKIP));
        return new FeatureContext(address, () -> {});
    }

    /**
     * Begins a sentence for ReorderingStructure from the matrix that a parser gives it.
     *
     * @param scorer the parser
     * @param sentence the words and their annotations
     * @param unaligned what to do with words that have no link
     * @return the sentence's context, which the caller closes
     * @throws Exception whatever the parser throws, or a {@link WordOrderException} if its matrix
     *     is not sound
     */
    public static FeatureContext of(EdgeScorer scorer, Sentence sentence, Unaligned unaligned)
        throws Exception {
        int length = sentence.words.length;
        if (length == 0) return of(new float[0], 0, unaligned);
        return of(Matrices.of(scorer, new ArrayList<>(List.of(sentence)))[0], length, unaligned);
    }

    /**
     * Gives the state that every derivation starts from.
     *
     * @return the state of the empty hypothesis
     */
    public State start() {
        return start;
    }

    /**
     * Scores a translation option.
     *
     * @param begin its first source position, from 0
     * @param end the position after its last
     * @param links a source and a target position for each word link, from the phrase's start
     * @return the option as this feature sees it
     * @throws WordOrderException if the span is outside the sentence, or a link outside the span
     */
    public Phrase phrase(int begin, int end, int... links) {
        if (begin < 0 || end < 0) {
            throw WordOrderException.badInput("the span [" + begin + ", " + end + ") is negative; count from 0");
        }
        if (links.length % 2 != 0) {
            throw WordOrderException.badInput("a link has no target; give two numbers for each link");
        }
        long context = handle.acquire();
        try {
            return new Phrase(Native.phrase(context, begin, end, links));
        } finally {
            handle.release();
        }
    }

    /**
     * Extends a hypothesis by a phrase.
     *
     * @param state the hypothesis' state, which does not change
     * @param phrase an option over words that the hypothesis has not covered
     * @return the new state, with the score of the join
     * @throws IllegalArgumentException if the state or the phrase is another context's
     */
    public State extend(State state, Phrase phrase) {
        if (state.context() != this || phrase.context() != this) {
            throw new IllegalArgumentException("the state and the phrase must come from this context");
        }
        byte[] next = state.bytes.clone();
        long context = handle.acquire();
        try {
            return new State(next, Native.extend(context, next, phrase.bytes));
        } finally {
            handle.release();
        }
    }

    /** Ends the sentence. Its phrases and states can still be read and compared. */
    @Override
    public void close() {
        handle.close();
    }

    /** A translation option as the feature sees it. Equal phrases extend any state alike. */
    public final class Phrase {
        private final byte[] bytes;
        private final float score, estimate;

        private Phrase(byte[] bytes) {
            this.bytes = bytes;
            ByteBuffer fields = ByteBuffer.wrap(bytes).order(ByteOrder.nativeOrder());
            score = fields.getFloat();
            estimate = fields.getFloat();
        }

        /**
         * Scores the phrase's inside.
         *
         * @return what to add once, when the phrase is looked up
         */
        public float score() {
            return score;
        }

        /**
         * Estimates the score of joining the phrase on.
         *
         * @return what to add to the option's future cost, and to nothing else
         */
        public float estimate() {
            return estimate;
        }

        private FeatureContext context() {
            return FeatureContext.this;
        }

        @Override
        public boolean equals(Object other) {
            return other instanceof Phrase && ((Phrase) other).context() == context()
                && Arrays.equals(bytes, ((Phrase) other).bytes);
        }

        @Override
        public int hashCode() {
            return Arrays.hashCode(bytes);
        }
    }

    /** What the feature remembers of a hypothesis. Hypotheses with equal states may recombine. */
    public final class State {
        private final byte[] bytes;
        private final float joinScore;
        private final int hash;

        private State(byte[] bytes, float joinScore) {
            this.bytes = bytes;
            this.joinScore = joinScore;
            hash = Arrays.hashCode(bytes);
        }

        /**
         * Scores the step that led here. It plays no part in equality.
         *
         * @return the score of joining the last phrase on, which leaves out {@link Phrase#score}
         */
        public float joinScore() {
            return joinScore;
        }

        private FeatureContext context() {
            return FeatureContext.this;
        }

        @Override
        public boolean equals(Object other) {
            return other instanceof State && ((State) other).context() == context()
                && Arrays.equals(bytes, ((State) other).bytes);
        }

        @Override
        public int hashCode() {
            return hash;
        }
    }
}
