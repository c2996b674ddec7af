package dev.inlay.gateway.internal.importer;

/**
 * One inferred value of the draft routes file, with the evidence for it.
 *
 * @param yaml the value as YAML text
 *
 * @param doubt why it is commented out, or empty if it is not
 */
record Guess(String yaml, String evidence, String doubt) {
    Guess(String yaml, String evidence) {
        this(yaml, evidence, "");
    }

    boolean isSure() {
        return doubt.isEmpty();
    }

    String comment() {
        return isSure() ? evidence : "doubtful: " + evidence + ", but " + doubt;
    }
}
