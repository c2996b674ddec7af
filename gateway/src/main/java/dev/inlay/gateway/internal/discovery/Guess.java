package dev.inlay.gateway.internal.discovery;

/**
 * One inferred value of the draft routes file, with the evidence for it.
 *
 * @param yaml the value as YAML text
 * @param doubt why it is commented out, or empty if it is not
 */
public record Guess(String yaml, String evidence, String doubt) {
    public Guess(String yaml, String evidence) {
        this(yaml, evidence, "");
    }

    public boolean isSure() {
        return doubt.isEmpty();
    }

    public String comment() {
        return isSure() ? evidence : "doubtful: " + evidence + ", but " + doubt;
    }
}
