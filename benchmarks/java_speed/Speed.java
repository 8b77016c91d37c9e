import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.wordorder.Feature;
import org.wordorder.FeatureContext;
import org.wordorder.Model;
import org.wordorder.Sentence;
import org.wordorder.WordOrderException;

/** Does what speed.c does. With "memory" for PASSES, it prints resident megabytes instead. */
public class Speed {
    public static void main(String[] arguments) throws IOException {
        try (Model model = Model.load(Path.of(arguments[0]))) {
            Sentence[] sentences = Files.readAllLines(Path.of(arguments[1])).stream()
                .map(line -> parse(line.split("\t"), model))
                .toArray(Sentence[]::new);
            if (arguments[2].equals("memory")) {
                watchMemory(model, arguments[0], sentences);
            } else {
                int calls = sentences.length * Integer.parseInt(arguments[2]);
                // The first run lets the JVM's compilers finish.
                microseconds(model, sentences, calls);
                System.out.println(microseconds(model, sentences, calls));
            }
        }
    }

    private static Sentence parse(String[] fields, Model model) {
        return new Sentence(column(fields, 0), model.needsTags() ? column(fields, 1) : null,
            model.needsTree() ? column(fields, 2) : null,
            model.needsTree() ? Arrays.stream(column(fields, 3)).mapToInt(Integer::parseInt).toArray() : null);
    }

    private static String[] column(String[] fields, int column) {
        return IntStream.range(0, fields.length / 4).mapToObj(i -> fields[4 * i + column]).toArray(String[]::new);
    }

    /** The whole process' time, so that the collector counts. */
    private static double microseconds(Model model, Sentence[] sentences, int calls) {
        var system = (com.sun.management.OperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean();
        long start = system.getProcessCpuTime();
        for (int i = 0; i < calls; i++) model.preorder(sentences[i % sentences.length]);
        return (system.getProcessCpuTime() - start) / 1e3 / calls;
    }

    /** Every sentence is preordered and begun, and every tenth takes the other calls that allocate. */
    private static void watchMemory(Model model, String path, Sentence[] sentences) throws IOException {
        try (Feature feature = Feature.open("Preorder", Map.of("model", path))) {
            for (int i = 1; i <= 1_000_000; i++) {
                Sentence sentence = sentences[i % sentences.length];
                model.preorder(sentence);
                try (FeatureContext context = feature.begin(sentence)) {
                    context.extend(context.start(), context.phrase(0, 1, 0, 0));
                }
                if (i % 10 == 0) takeOtherCalls(model, sentence);
                if (i % 10_000 == 0) Model.load(Path.of(path)).close();
                if (i % 250_000 == 0) System.out.println(residentMegabytes());
            }
        }
    }

    private static void takeOtherCalls(Model model, Sentence sentence) {
        model.nbest(sentence, 2);
        FeatureContext.of(model.edges(sentence), sentence.words.length, FeatureContext.Unaligned.SKIP).close();
        try {
            model.preorder(List.of("\0"));
        } catch (WordOrderException expected) {
            return;
        }
        throw new AssertionError("a NUL was accepted");
    }

    private static double residentMegabytes() throws IOException {
        return Double.parseDouble(Files.readString(Path.of("/proc/self/status")).split("VmRSS:|kB\nRssAnon")[1]) / 1024;
    }
}
