package org.wordorder;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;

/** What Python calls. It is not for other programs, and may change. */
public final class Bridge {
    private static final Pattern OUR_CALLS =
        Pattern.compile("org\\.wordorder\\.(Bridge\\.score|EdgeScorer\\.forName|mstparser\\.)");

    static {
        // Standard output carries the matrices.
        System.setOut(System.err);
        Runtime.getRuntime().addShutdownHook(new Thread(Bridge::failIfParserExited));
    }

    private Bridge() {}

    /**
     * MSTParser calls System.exit(0) on some errors, which would pass for success. The call may come
     * from one of a parser's own threads, while ours waits for it.
     */
    private static void failIfParserExited() {
        String calls = Arrays.deepToString(Thread.getAllStackTraces().values().toArray());
        if (calls.contains("java.lang.Runtime.exit(") && OUR_CALLS.matcher(calls).find()) {
            System.err.println("wordorder: the Java parser ended the process with System.exit");
            Runtime.getRuntime().halt(1);
        }
    }

    /**
     * Shuts the JVM down if it would otherwise wait for ever on threads that a scorer left running.
     * Those have inherited the scorer's context class loader. Other threads are waited for.
     *
     * @param loaders the class loaders of all scorers
     * @return whether the JVM was shut down
     * @throws InterruptedException if the wait is cut short
     */
    public static boolean shutDownPastScorers(ClassLoader[] loaders) throws InterruptedException {
        List<Thread> others = new ArrayList<>(Thread.getAllStackTraces().keySet());
        others.removeIf(thread -> thread.isDaemon() || thread == Thread.currentThread());
        if (!others.removeIf(thread -> within(thread.getContextClassLoader(), loaders))) return false;
        for (Thread thread : others) thread.join();
        Native.runShutdownHooks();
        return true;
    }

    private static boolean within(ClassLoader loader, ClassLoader[] loaders) {
        return loader != null && (List.of(loaders).contains(loader) || within(loader.getParent(), loaders));
    }

    /**
     * Scores a batch into the caller's memory, one matrix after another.
     *
     * @param scorer the parser
     * @param batch the sentences, as Python packs them
     * @param memory room for all of their matrices
     * @throws Exception whatever the parser throws
     */
    public static void score(EdgeScorer scorer, byte[] batch, ByteBuffer memory) throws Exception {
        FloatBuffer scores = memory.order(ByteOrder.nativeOrder()).asFloatBuffer();
        for (float[] matrix : Matrices.of(scorer, unpack(batch))) scores.put(matrix);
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
