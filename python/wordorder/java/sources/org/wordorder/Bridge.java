package org.wordorder;

import java.lang.reflect.InvocationTargetException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** What Python calls. It is not for other programs, and may change. */
public final class Bridge {
    static {
        // Standard output carries the matrices.
        System.setOut(System.err);
        Runtime.getRuntime().addShutdownHook(new Thread(Bridge::failIfParserExited));
    }

    private Bridge() {}

    /** MSTParser calls System.exit(0) on some errors, which would pass for success. */
    private static void failIfParserExited() {
        for (StackTraceElement[] stack : Thread.getAllStackTraces().values()) {
            String calls = Arrays.toString(stack);
            if (calls.contains("java.lang.Runtime.exit(") && calls.contains("org.wordorder.")) {
                System.err.println("wordorder: the Java parser ended the process with System.exit");
                Runtime.getRuntime().halt(1);
            }
        }
    }

    public static EdgeScorer create(String className, String model) throws Throwable {
        Class<?> found = Class.forName(className, false, Bridge.class.getClassLoader());
        if (!EdgeScorer.class.isAssignableFrom(found)) {
            throw new IllegalArgumentException("it does not implement org.wordorder.EdgeScorer");
        }
        try {
            try {
                return (EdgeScorer) found.getConstructor(String.class).newInstance(model);
            } catch (NoSuchMethodException takesNoModel) {
                return (EdgeScorer) found.getConstructor().newInstance();
            }
        } catch (InvocationTargetException failed) {
            throw failed.getCause();
        }
    }

    /** Scores a batch into the caller's memory, one matrix after another. */
    public static void score(EdgeScorer scorer, byte[] batch, ByteBuffer memory) throws Exception {
        List<Sentence> sentences = unpack(batch);
        float[][] matrices = scorer.score(sentences);
        if (matrices == null || matrices.length != sentences.size()) {
            throw new IllegalStateException("score must return one matrix for each sentence");
        }
        FloatBuffer scores = memory.order(ByteOrder.nativeOrder()).asFloatBuffer();
        for (int i = 0; i < matrices.length; i++) {
            int length = sentences.get(i).words.length;
            if (matrices[i] == null || matrices[i].length != (length + 1) * length) {
                throw new IllegalStateException(
                    "a matrix for " + length + " words must hold " + (length + 1) * length + " scores");
            }
            scores.put(matrices[i]);
        }
    }

    /** Four lines for each sentence, each with NUL between its items or else empty. */
    private static List<Sentence> unpack(byte[] batch) {
        String[] lines = new String(batch, StandardCharsets.UTF_8).split("\n", -1);
        List<Sentence> sentences = new ArrayList<>();
        for (int at = 0; at + 4 <= lines.length; at += 4) {
            String[] heads = items(lines[at + 3]);
            sentences.add(new Sentence(
                items(lines[at]), items(lines[at + 1]), items(lines[at + 2]),
                heads == null ? null : Arrays.stream(heads).mapToInt(Integer::parseInt).toArray()));
        }
        return sentences;
    }

    private static String[] items(String line) {
        return line.isEmpty() ? null : line.split("\0", -1);
    }
}
