package org.wordorder.joshua;

import java.util.ArrayList;
import java.util.List;
import org.apache.joshua.decoder.JoshuaConfiguration;
import org.apache.joshua.decoder.JoshuaDecoder;
import org.apache.joshua.decoder.chart_parser.SourcePath;
import org.apache.joshua.decoder.ff.FeatureVector;
import org.apache.joshua.decoder.ff.StatefulFF;
import org.apache.joshua.decoder.ff.state_maintenance.DPState;
import org.apache.joshua.decoder.ff.tm.OwnerMap;
import org.apache.joshua.decoder.ff.tm.Rule;
import org.apache.joshua.decoder.hypergraph.HGNode;
import org.apache.joshua.decoder.phrase.Hypothesis;
import org.apache.joshua.decoder.segment_file.Sentence;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.wordorder.FeatureContext;
import org.wordorder.WordOrderException;
import org.wordorder.joshua.SentenceScorer.Option;
import org.wordorder.joshua.SentenceScorer.Prefix;

/**
 * A wordorder feature in Joshua's phrase-based decoder.
 *
 * <p>Joshua makes a node for each translation option, and one for each hypothesis, whose two tails
 * are the hypothesis before it and an option. A hypothesis' own span is not its last phrase's, so
 * all that a join needs travels in the option's state.
 */
public abstract class WordOrderFeature extends StatefulFF {
    private static final Logger LOG = LoggerFactory.getLogger(WordOrderFeature.class);
    private static final int BAD_INPUT = 2;

    private final FeatureLine.Scores scores;
    private final boolean stopsOnError;
    private final boolean onCommandLine = StackWalker.getInstance().walk(
        frames -> frames.anyMatch(frame -> frame.getClassName().equals(JoshuaDecoder.class.getName())));
    /** Joshua translates a sentence on one thread, and does not say when it has finished. */
    private final ThreadLocal<Current> current = new ThreadLocal<>();
    private volatile boolean sawTableEntry, linksChecked;

    private static final class Current {
        final Sentence sentence;
        final SentenceScorer scorer;

        Current(Sentence sentence, SentenceScorer scorer) {
            this.sentence = sentence;
            this.scorer = scorer;
        }
    }

    /**
     * Opens the feature.
     *
     * @param type "ReorderingStructure" or "Preorder"
     * @param weights the decoder's weights
     * @param line the items of the feature's line
     * @param config the decoder's configuration
     */
    protected WordOrderFeature(String type, FeatureVector weights, String[] line, JoshuaConfiguration config) {
        super(weights, type, line, config);
        try {
            if (!config.search_algorithm.equals("stack")) {
                throw new IllegalArgumentException(
                    type + ": the feature is for phrase-based search; use a phrase table, or remove it");
            }
            FeatureLine options = new FeatureLine(type, line, config);
            name = options.name();
            stopsOnError = options.stopsOnError();
            scores = options.open();
        } catch (Exception | LinkageError failure) {
            throw stop(String.join(" ", line), failure);
        }
        if (!weights.hasValue(name)) LOG.warn("{} has no weight; add a line such as '{} 0.1'", name, name);
    }

    @Override
    public ArrayList<String> reportDenseFeatures(int index) {
        denseFeatureIndex = index;
        return new ArrayList<>(List.of(name));
    }

    @Override
    public DPState compute(Rule rule, List<HGNode> tails, int i, int j, SourcePath path, Sentence sentence,
        Accumulator total) {
        SentenceScorer scorer = scorerOf(sentence);
        if (rule == Hypothesis.BEGIN_RULE) {
            warnIfTableLacksLinks();
            return scorer.start();
        }
        if (tails == null) {
            Option option = option(scorer, rule, i, j);
            total.add(denseFeatureIndex, option.score);
            return option;
        }
        int hypothesis = rule == Hypothesis.INORDER_RULE ? 0 : 1;
        Prefix next = scorer.extend((Prefix) tails.get(hypothesis).getDPState(stateIndex),
            (Option) tails.get(1 - hypothesis).getDPState(stateIndex));
        total.add(denseFeatureIndex, next.score);
        return next;
    }

    @Override
    public DPState computeFinal(
        HGNode tail, int i, int j, SourcePath path, Sentence sentence, Accumulator total) {
        return tail.getDPState(stateIndex);
    }

    @Override
    public float estimateCost(Rule rule) {
        return 0;
    }

    @Override
    public float estimateFutureCost(Rule rule, DPState state, Sentence sentence) {
        return state instanceof Option ? weights.getDense(denseFeatureIndex) * ((Option) state).outlook : 0;
    }

    private SentenceScorer scorerOf(Sentence sentence) {
        Current last = current.get();
        if (last != null && last.sentence == sentence) return last.scorer;
        current.remove();
        if (last != null) last.scorer.close();
        int length = sentence.length() - 2;
        SentenceScorer scorer = new SentenceScorer(begin(sentence, length), length);
        current.set(new Current(sentence, scorer));
        return scorer;
    }

    private FeatureContext begin(Sentence sentence, int length) {
        try {
            return scores.begin(Inputs.sentence(sentence));
        } catch (Exception | LinkageError failure) {
            String place = "sentence " + sentence.id();
            if (stopsOnError) throw stop(place, failure);
            LOG.error("{}: {}; it is translated without {}", place, describe(failure), name);
            return FeatureContext.of(new float[(length + 1) * length], length, FeatureContext.Unaligned.ATTACH);
        }
    }

    private Option option(SentenceScorer scorer, Rule rule, int i, int j) {
        try {
            int[] links = Inputs.links(rule);
            if (!linksChecked && rule != Hypothesis.END_RULE && !OwnerMap.getOwner(rule.getOwner()).equals("oov")) {
                if (links.length > 0) linksChecked = true;
                sawTableEntry = true;
            }
            return scorer.option(i, j, links);
        } catch (RuntimeException failure) {
            String place = "the table's entry " + rule.getRuleString();
            if (stopsOnError) throw stop(place, failure);
            LOG.error("{}: {}; its links are ignored", place, describe(failure));
            return scorer.option(i, j, new int[0]);
        }
    }

    /** Single entries may lack links, but a whole table without them is a mistake. */
    private void warnIfTableLacksLinks() {
        if (linksChecked || !sawTableEntry) return;
        linksChecked = true;
        LOG.warn("{}: no phrase so far has word links, so each is read in source order;"
            + " keep the links in the table, and pack it with its alignments", name);
    }

    /**
     * Joshua's command line can miss a worker's exception and wait for ever, so there the process
     * ends. A program that embeds Joshua gets the exception.
     */
    private RuntimeException stop(String place, Throwable failure) {
        String message = place + ": " + describe(failure);
        if (onCommandLine) {
            System.err.println("wordorder: " + message);
            System.exit(BAD_INPUT);
        }
        return new IllegalArgumentException(message, failure);
    }

    private static String describe(Throwable failure) {
        boolean ours = failure instanceof WordOrderException || failure.getClass() == IllegalArgumentException.class;
        String text = ours ? failure.getMessage() : failure.toString();
        return failure.getCause() == null ? text : text + ", caused by " + describe(failure.getCause());
    }
}
