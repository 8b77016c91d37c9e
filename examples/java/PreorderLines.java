import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.wordorder.Model;

/** Preorders the lines of standard input, with the model that its argument names. */
public class PreorderLines {
    public static void main(String[] arguments) {
        var input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        var output = new PrintStream(System.out, true, StandardCharsets.UTF_8);
        try (Model model = Model.load(Path.of(arguments[0]))) {
            input.lines().forEach(line -> {
                List<String> words = List.of(line.strip().split("[ \t]+"));
                int[] order = model.preorder(words);
                output.println(Arrays.stream(order).mapToObj(words::get).collect(Collectors.joining(" ")));
            });
        }
    }
}
