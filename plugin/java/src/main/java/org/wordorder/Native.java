package org.wordorder;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;

/** The calls of native.c. They trust their arguments, so only this package may make them. */
final class Native {
    /** WO_MAX_NBEST. */
    static final int MAX_NBEST = 10_000;

    private static final String LIBRARY = "libwordorder_jni.so";

    static {
        try {
            load();
        } catch (IOException | UnsatisfiedLinkError cause) {
            throw new UnsatisfiedLinkError("libwordorder cannot be loaded: " + cause
                + "; use a jar built on this kind of machine, and point -Djava.io.tmpdir at a folder"
                + " where files may be written and run");
        }
    }

    private Native() {}

    /** Through a copy, since the system cannot load from a jar, nor two class loaders one file. */
    private static void load() throws IOException {
        Path copy = Files.createTempFile("libwordorder", ".so");
        try {
            try (InputStream library = Native.class.getResourceAsStream(LIBRARY);
                OutputStream out = Files.newOutputStream(copy)) {
                if (library == null) throw new FileNotFoundException(LIBRARY + " is not in the jar");
                library.transferTo(out);
            }
            System.load(copy.toAbsolutePath().toString());
        } finally {
            Files.delete(copy);
        }
    }

    /** The strings of each column that is not null, in UTF-8, with NUL after each. */
    static byte[] pack(String[]... columns) {
        StringBuilder text = new StringBuilder(32 * columns[0].length);
        for (String[] column : columns) {
            if (column == null) continue;
            for (String item : column) {
                text.append(Objects.requireNonNull(item, "a token or annotation is null")).append('\0');
            }
        }
        return text.toString().getBytes(StandardCharsets.UTF_8);
    }

    /** C calls this with a wo_status: 0 for a warning, and any other to throw. */
    private static void report(int status, byte[] message) {
        String text = new String(message, StandardCharsets.UTF_8);
        if (status != 0) throw new WordOrderException(WordOrderException.Status.values()[status - 1], text);
        System.getLogger("org.wordorder").log(System.Logger.Level.WARNING, text);
    }

    static native long loadModel(byte[] path);

    static native void freeModel(long model);

    static native String kind(long model);

    static native int needs(long model);

    static native String tagColumn(long model);

    /** Returns the orders one after another, and puts their scores in {@code scores} if given. */
    static native int[] preorder(
        long model, byte[] packed, int length, int columns, int[] heads, int nbest, double[] scores);

    static native float[] edges(long model, byte[] packed, int length, int columns, int[] heads);

    static native byte[] mstParserWeights(long model);

    /** Checks the sentence, and returns its words as the model looks them up, packed. */
    static native byte[] lookUpForms(long model, byte[] packed, int length, int columns, int[] heads);

    /** Takes one whole line, or else the line's items. */
    static native long openFeature(byte[] packed, int count);

    static native void closeFeature(long feature);

    static native void logWarnings(long feature);

    static native long begin(long feature, byte[] tokens, int length);

    static native long beginSentence(long feature, byte[] packed, int length, int columns, int[] heads);

    static native long beginMatrix(float[] matrix, int length, boolean skipUnaligned);

    static native void end(long context);

    static native int stateSize(long context);

    /** Returns the bytes of a wo_phrase. */
    static native byte[] phrase(long context, int begin, int end, int[] links);

    /** Overwrites {@code state} with the next one. */
    static native float extend(long context, byte[] state, byte[] phrase);

    static native void runShutdownHooks();
}
