package org.wordorder;

import java.util.List;
import java.util.Objects;

/** A source sentence. Each array has an entry for each word, or is null if the input lacks it. */
public final class Sentence {
    /** The tokens. */
    public final String[] words;
    /** Their parts of speech. */
    public final String[] tags;
    /** Each word's dependency relation to its head. */
    public final String[] relations;
    /** Each word's head, as in CoNLL: from 1, and 0 for a root. */
    public final int[] heads;

    /**
     * A sentence with any of the annotations. The arrays are not copied.
     *
     * @param words the tokens
     * @param tags their parts of speech, or null
     * @param relations their dependency relations, or null
     * @param heads their heads, or null
     */
    public Sentence(String[] words, String[] tags, String[] relations, int[] heads) {
        this.words = words;
        this.tags = tags;
        this.relations = relations;
        this.heads = heads;
    }

    /**
     * A sentence of plain words.
     *
     * @param words the tokens, in which no character is special
     * @return the sentence
     */
    public static Sentence of(List<String> words) {
        return new Sentence(words.toArray(new String[0]), null, null, null);
    }

    /** The text as C reads it, once the lengths are known to agree. */
    byte[] packed() {
        Objects.requireNonNull(words, "the sentence's words are null");
        if (tags != null) checkLength("tags", tags.length);
        if (relations != null) checkLength("relations", relations.length);
        if (heads != null) checkLength("heads", heads.length);
        return Native.pack(words, tags, relations);
    }

    /** A bit for each column that follows the words in {@link #packed}. */
    int columns() {
        return (tags == null ? 0 : 1) | (relations == null ? 0 : 2);
    }

    private void checkLength(String column, int length) {
        if (length == words.length) return;
        throw WordOrderException.badInput(
            words.length + " words have " + length + " " + column + "; give one for each word");
    }
}
