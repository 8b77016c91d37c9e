package org.wordorder.joshua;

import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.joshua.decoder.ff.state_maintenance.DPState;
import org.wordorder.FeatureContext;

/**
 * A feature at work on one sentence. Joshua's positions count {@code <s>} as 0, and end with {@code
 * </s>}; neither is a word here.
 */
final class SentenceScorer implements AutoCloseable {
    private final FeatureContext context;
    private final int length;
    /** For each position, the sum of the best edges into the words before it. */
    private final double[] bestBefore;
    /** Most options and hypotheses look alike to the feature, so each join is asked of C only once. */
    private final Map<FeatureContext.Phrase, Map<FeatureContext.State, Prefix>> joins = new HashMap<>();

    SentenceScorer(FeatureContext context, int length) {
        this.context = context;
        this.length = length;
        bestBefore = new double[length + 1];
        for (int word = 0; word < length; word++) {
            bestBefore[word + 1] = bestBefore[word] + context.phrase(word, word + 1).estimate();
        }
    }

    Prefix start() {
        return new Prefix(context.start(), 0);
    }

    /**
     * Scores the option over Joshua's span [i, j).
     *
     * <p>Joshua's table of future costs cannot depend on the sentence, but an option's own estimate
     * stays in the score of every hypothesis that uses it. So an option is charged the best edges into
     * its words, which ranks hypotheses as crediting their uncovered words would. The option that
     * holds {@code </s>} pays it all back.
     */
    Option option(int i, int j, int[] links) {
        int begin = Math.max(i - 1, 0), end = Math.min(j - 1, length);
        double outlook = (j - 1 > length ? bestBefore[length] : 0) - (bestBefore[end] - bestBefore[begin]);
        if (begin == end) return new Option(null, null, (float) outlook);
        int[] inside = end - begin == j - i ? links : withoutMarkers(links, begin - (i - 1), end - begin);
        FeatureContext.Phrase phrase = context.phrase(begin, end, inside);
        return new Option(phrase, joins.computeIfAbsent(phrase, unseen -> new HashMap<>()), (float) outlook);
    }

    private static int[] withoutMarkers(int[] links, int skipped, int words) {
        return IntStream.range(0, links.length / 2)
            .filter(link -> links[2 * link] >= skipped && links[2 * link] - skipped < words)
            .flatMap(link -> IntStream.of(links[2 * link] - skipped, links[2 * link + 1]))
            .toArray();
    }

    Prefix extend(Prefix prefix, Option option) {
        if (option.phrase == null) return new Prefix(prefix.state, 0);
        Prefix joined = option.joins.get(prefix.state);
        if (joined == null) {
            FeatureContext.State next = context.extend(prefix.state, option.phrase);
            joined = new Prefix(next, next.joinScore());
            option.joins.put(prefix.state, joined);
        }
        return joined;
    }

    @Override
    public void close() {
        context.close();
    }

    /** The state of a translation option's node. Joshua never recombines those. */
    static final class Option extends DPState {
        /** Null if the option holds no word. */
        private final FeatureContext.Phrase phrase;
        private final Map<FeatureContext.State, Prefix> joins;
        final float score, outlook;

        private Option(FeatureContext.Phrase phrase, Map<FeatureContext.State, Prefix> joins, float outlook) {
            this.phrase = phrase;
            this.joins = joins;
            this.outlook = outlook;
            score = phrase == null ? 0 : phrase.score();
        }

        @Override
        public boolean equals(Object other) {
            return other == this;
        }

        @Override
        public int hashCode() {
            return System.identityHashCode(this);
        }

        @Override
        public String toString() {
            return "option";
        }
    }

    /** The state of a hypothesis. Joshua recombines two only if all their states are equal. */
    static final class Prefix extends DPState {
        private final FeatureContext.State state;
        final float score;

        private Prefix(FeatureContext.State state, float score) {
            this.state = state;
            this.score = score;
        }

        @Override
        public boolean equals(Object other) {
            return other instanceof Prefix && state.equals(((Prefix) other).state);
        }

        @Override
        public int hashCode() {
            return state.hashCode();
        }

        @Override
        public String toString() {
            return Integer.toHexString(hashCode());
        }
    }
}
