package org.wordorder;

/** A failure whose message gives the place, the cause and the remedy. */
public final class WordOrderException extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** The kinds of failure, as in the C library's {@code wo_status}. */
    public enum Status {
        /** A file, sentence or option is malformed or unsuitable. */
        BAD_INPUT,
        /** A file cannot be read. */
        IO_ERROR,
        /** Memory outside Java's heap ran out. */
        NO_MEMORY,
        /** The input is sound, but past a limit, such as 1,000 words in a sentence. */
        OVER_LIMIT,
        /** The call was stopped on request. */
        CANCELLED
    }

    /** The kind of failure. */
    private final Status status;

    WordOrderException(Status status, String message) {
        super(message);
        this.status = status;
    }

    static WordOrderException badInput(String message) {
        return new WordOrderException(Status.BAD_INPUT, message);
    }

    /**
     * Tells failures apart without reading their messages.
     *
     * @return the kind of failure
     */
    public Status status() {
        return status;
    }
}
