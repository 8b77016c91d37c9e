package org.wordorder;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertNotEquals;
import static org.junit.Assert.assertThrows;
import static org.wordorder.Checks.refused;
import static org.wordorder.FeatureContext.Unaligned.ATTACH;
import static org.wordorder.FeatureContext.Unaligned.SKIP;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;
import org.wordorder.FeatureContext.Phrase;
import org.wordorder.FeatureContext.State;

public class FeatureTest {
    private static final String MATRICES = "tests/c/table1.edges";
    private static final List<String> WORDS = List.of("here", "he", "comes", ".");
    private static final float[] TABLE_1 = {-0.16f, -1.03f, -1.21f, -1.39f, 0, 0.50f, 1.01f, 0.51f,
        0.91f, 0, 1.16f, 1.48f, 1.22f, 1.34f, 0, 1.14f, 0.23f, 0.12f, -0.07f, 0};

    @Rule public final TemporaryFolder folder = new TemporaryFolder();

    /** Scores here | comes he | . and ends the sentence. */
    private static float bestPath(FeatureContext context) {
        try (context) {
            float total = 0;
            State state = context.start();
            for (Phrase phrase : List.of(context.phrase(0, 1), context.phrase(1, 3, 0, 1, 1, 0), context.phrase(3, 4))) {
                state = context.extend(state, phrase);
                total += phrase.score() + state.joinScore();
            }
            return total;
        }
    }

    @Test
    public void everySourceOfScoresGivesThePapersSum() throws Exception {
        Path spaced = Files.copy(Path.of(MATRICES), folder.getRoot().toPath().resolve("my name=x.edges"));
        try (Feature line = Feature.open("ReorderingStructure path=" + MATRICES);
            Feature options = Feature.open("ReorderingStructure", Map.of("path", spaced.toString()))) {
            assertEquals(3.67, bestPath(line.begin(WORDS)), 1e-5);
            assertEquals(3.67, bestPath(options.begin(Sentence.of(WORDS))), 1e-5);
        }
        assertEquals(3.67, bestPath(FeatureContext.of(TABLE_1, 4, ATTACH)), 1e-5);
        EdgeScorer scorer = sentences -> new float[][] {TABLE_1};
        assertEquals(3.67, bestPath(FeatureContext.of(scorer, Sentence.of(WORDS), ATTACH)), 1e-5);
    }

    @Test
    public void aPhraseHasItsInsideScoreAndEstimate() {
        try (FeatureContext attach = FeatureContext.of(TABLE_1, 4, ATTACH);
            FeatureContext skip = FeatureContext.of(TABLE_1, 4, SKIP)) {
            assertEquals(1.01, attach.phrase(1, 3, 0, 1, 1, 0).estimate(), 1e-5);
            assertEquals(0.50, attach.phrase(0, 2, 1, 0).score(), 1e-5);
            assertEquals(0, skip.phrase(0, 2, 1, 0).score(), 0);
        }
    }

    @Test
    public void statesAreEqualWhenTheyEndOnTheSameWord() {
        try (FeatureContext context = FeatureContext.of(TABLE_1, 4, ATTACH)) {
            State stepwise = context.extend(context.extend(context.start(), context.phrase(0, 1)), context.phrase(1, 2));
            State whole = context.extend(context.start(), context.phrase(0, 2));
            assertEquals(stepwise, whole);
            assertEquals(stepwise.hashCode(), whole.hashCode());
            assertNotEquals(whole, context.extend(context.start(), context.phrase(0, 2, 0, 1, 1, 0)));
        }
    }

    @Test
    public void aContextOutlivesItsFeature() {
        Feature feature = Feature.open("ReorderingStructure path=" + MATRICES);
        FeatureContext context = feature.begin(WORDS);
        feature.close();
        assertThrows(IllegalStateException.class, () -> feature.begin(WORDS));
        assertEquals(3.67, bestPath(context), 1e-5);
        assertThrows(IllegalStateException.class, () -> context.phrase(0, 1));
    }

    @Test
    public void badCallsAreRefused() {
        refused("unknown feature '𠮷é'", () -> Feature.open("𠮷é"));
        refused("must hold 12 scores", () -> FeatureContext.of(TABLE_1, 3, ATTACH));
        refused("no finite score", () -> FeatureContext.of(new float[] {Float.NaN, 0}, 1, ATTACH));
        try (Feature feature = Feature.open("ReorderingStructure path=" + MATRICES);
            FeatureContext context = feature.begin(WORDS);
            FeatureContext other = FeatureContext.of(new float[2], 1, ATTACH)) {
            refused("no matrix", () -> feature.begin(List.of("he")));
            refused("span", () -> context.phrase(3, 5));
            refused("span", () -> context.phrase(-1, 1));
            refused("out of range", () -> context.phrase(0, 1, 1, 0));
            refused("two numbers", () -> context.phrase(0, 1, 0));
            assertThrows(IllegalArgumentException.class, () -> other.extend(other.start(), context.phrase(3, 4)));
            assertThrows(IllegalArgumentException.class, () -> other.extend(context.start(), other.phrase(0, 1)));
        }
    }
}
