package org.wordorder.joshua;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.apache.joshua.decoder.ff.tm.Rule;
import org.apache.joshua.decoder.segment_file.Token;
import org.wordorder.Sentence;

/** Joshua's sentences and word links, in wordorder's terms. */
final class Inputs {
    private static final Pattern ANNOTATIONS = Pattern.compile("(?<=.)\\[[^\\[]+=[^\\[]*\\]$");

    private Inputs() {}

    /**
     * Reads tokens such as {@code ate[tag=VERB;head=0;relation=root]}. The words are taken as they
     * were typed, which is how a file of matrices has them: Joshua renames brackets and bars.
     */
    static Sentence sentence(org.apache.joshua.decoder.segment_file.Sentence input) {
        String[] words = Arrays.stream(input.rawSource().split("\\s+"))
            .filter(token -> !token.isEmpty())
            .map(token -> ANNOTATIONS.matcher(token).replaceFirst(""))
            .toArray(String[]::new);
        List<Token> tokens = input.getTokens();
        if (tokens.size() != words.length + 2) {
            throw new IllegalArgumentException("Joshua has split the words anew; turn segment-oovs off");
        }
        tokens = tokens.subList(1, tokens.size() - 1);
        String[] heads = column(tokens, "head");
        return new Sentence(words, column(tokens, "tag"), column(tokens, "relation"),
            heads == null ? null : Arrays.stream(heads).mapToInt(Inputs::head).toArray());
    }

    private static String[] column(List<Token> tokens, String key) {
        String[] column = tokens.stream().map(token -> token.getAnnotation(key)).toArray(String[]::new);
        if (Arrays.stream(column).allMatch(Objects::isNull)) return null;
        int lacking = Arrays.asList(column).indexOf(null);
        if (lacking < 0) return column;
        throw new IllegalArgumentException(
            "'" + tokens.get(lacking) + "' has no " + key + "; give one to every word or to none");
    }

    private static int head(String text) {
        if (text.matches("\\d{1,9}")) return Integer.parseInt(text);
        throw new IllegalArgumentException(
            "a head cannot be '" + text + "'; count words from 1, and write 0 for a root");
    }

    /** A source and a target position for each of the rule's links. */
    static int[] links(Rule rule) {
        byte[] stored;
        try {
            stored = rule.getAlignment();
        } catch (NumberFormatException unparsed) {
            // Where a table's links are empty, Joshua takes the bars or the counts that follow.
            String field = rule.getAlignmentString().replaceFirst("\\|.*", "").trim();
            if (field.matches("(\\d{1,3}-\\d{1,3}\\s*)*")) {
                return field.isEmpty() ? new int[0]
                    : Arrays.stream(field.split("[-\\s]+")).mapToInt(Integer::parseInt).toArray();
            }
            throw new IllegalArgumentException("'" + field + "' are not word links; write them as 0-0 1-2");
        }
        int[] links = new int[stored == null ? 0 : stored.length];
        for (int i = 0; i < links.length; i++) links[i] = Byte.toUnsignedInt(stored[i]);
        return links;
    }
}
