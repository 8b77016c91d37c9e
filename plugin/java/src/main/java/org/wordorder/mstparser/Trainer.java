package org.wordorder.mstparser;

import java.io.File;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.util.concurrent.CancellationException;
import java.util.function.LongPredicate;
import mstparser.DependencyInstance;
import mstparser.DependencyParser;
import mstparser.DependencyPipe;
import mstparser.FeatureVector;
import mstparser.Parameters;
import mstparser.ParserOptions;

/** MSTParser's own training. A subclass, since nothing else can reach the weights. */
public final class Trainer extends DependencyParser {
    private Trainer(DependencyPipe pipe, ParserOptions options) {
        super(pipe, options);
    }

    /**
     * {@code goOn} is told how many sentences have been handled, once to write the forest of all
     * edges' features and once in each pass. Training stops if it answers false.
     */
    public static Weights train(String conll, String forest, int passes, LongPredicate goOn)
        throws IOException {
        // Paths stay out of these arguments, which MSTParser would cut at a colon.
        ParserOptions options =
            new ParserOptions(new String[] {"decode-type:non-proj", "iters:" + passes});
        PrintStream standardOutput = System.out;
        System.setOut(new PrintStream(OutputStream.nullOutputStream()));
        try {
            DependencyPipe pipe = new WatchedPipe(options, goOn);
            int[] lengths = pipe.createInstances(conll, new File(forest));
            Trainer trainer = new Trainer(pipe, options);
            trainer.train(lengths, conll, new File(forest));
            return new Weights(trainer.params.parameters, pipe.dataAlphabet, pipe.typeAlphabet);
        } finally {
            System.setOut(standardOutput);
        }
    }

    private static final class WatchedPipe extends DependencyPipe {
        private final LongPredicate goOn;
        private long handled;

        WatchedPipe(ParserOptions options, LongPredicate goOn) throws IOException {
            super(options);
            this.goOn = goOn;
            dataAlphabet = new Numbering();
            typeAlphabet = new Numbering();
        }

        private void count() {
            if (handled++ % 32 == 0 && !goOn.test(handled)) throw new CancellationException();
        }

        @Override
        protected void writeInstance(DependencyInstance instance, ObjectOutputStream out) {
            count();
            super.writeInstance(instance, out);
            try {
                // MSTParser ignores a full disk here, and exits when it reads the forest back.
                out.flush();
            } catch (IOException full) {
                throw new UncheckedIOException(full);
            }
        }

        @Override
        public DependencyInstance readInstance(ObjectInputStream in, int length,
            FeatureVector[][][] features, double[][][] scores, FeatureVector[][][][] labelFeatures,
            double[][][][] labelScores, Parameters parameters) throws IOException {
            count();
            return super.readInstance(
                in, length, features, scores, labelFeatures, labelScores, parameters);
        }
    }
}
