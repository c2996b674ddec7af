package dev.inlay.gateway.internal.discovery;

import java.util.LinkedHashMap;
import java.util.Map;

/** Builds the YAML text of a draft routes file line by line, and counts the guesses that it comments out. */
public final class DraftLines {
    private final StringBuilder text = new StringBuilder();
    private int doubts;

    /** Adds a line of YAML, with a comment after it unless that is empty. */
    public void line(int depth, String yaml, String comment) {
        text.append("  ".repeat(depth)).append(yaml);
        if (!comment.isEmpty()) {
            text.append(yaml.isEmpty() ? "# " : "  # ").append(YamlQuoting.oneLine(comment));
        }
        text.append('\n');
    }

    public void guess(int depth, String key, Guess guess) {
        doubts += guess.isSure() ? 0 : 1;
        line(depth, (guess.isSure() ? "" : "# ") + YamlQuoting.key(key) + ": " + guess.yaml(), guess.comment());
    }

    /** Adds a key with guesses below it, unless there are none. */
    public void section(int depth, String key, Map<String, Guess> guesses) {
        if (!guesses.isEmpty()) {
            line(depth, key + ":", "");
            guesses.forEach((name, guess) -> guess(depth + 1, name, guess));
        }
    }

    public static Map<String, String> values(Map<String, Guess> guesses) {
        Map<String, String> values = new LinkedHashMap<>();
        guesses.forEach((key, guess) -> values.put(key, guess.yaml()));
        return values;
    }

    public int doubts() {
        return doubts;
    }

    @Override
    public String toString() {
        return text.toString();
    }
}
