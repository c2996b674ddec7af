package dev.inlay.internal.config;

import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
import org.snakeyaml.engine.v2.nodes.Tag;

/** Detects values that are valid YAML but almost certainly mistakes, and that would otherwise be silently misread. */
final class YamlLint {
    /** Matches JSONPath and jq syntax that dotted paths lack: {@code $.a}, {@code .a}, {@code a[]}, {@code a[*]}. */
    private static final Pattern FOREIGN_PATH = Pattern.compile("^\\$\\.|^\\.[^.]|\\[(\\*|\\d*)]");

    private static final Pattern CURLY_QUOTES = Pattern.compile("(?s)[\u2018\u201C\u201E].*[\u2019\u201C\u201D]");

    private static final Pattern INVISIBLE_EDGE =
            Pattern.compile("^[\\xA0\\u200B\\uFEFF]|[\\xA0\\u200B\\uFEFF]$|\\xA0#");

    private YamlLint() {}

    /** Whether it has a tag of some other program's, as in {@code !env TOKEN}. */
    static boolean isTagged(Node node) {
        return node.getTag().getValue().startsWith("!") && !node.getTag().equals(Tag.ENV_TAG);
    }

    /** What is wrong with a value, without quoting it, since it may be a credential. */
    static @Nullable String inScalar(ScalarNode scalar) {
        if (isTagged(scalar)) {
            return "starts with !, which makes a YAML tag; put quotes around it, or write ${NAME} for a variable";
        }
        if (scalar.isPlain() && INVISIBLE_EDGE.matcher(scalar.getValue()).find()) {
            return "has a no-break or zero-width space beside its value; type it again";
        }
        return scalar.isPlain() && CURLY_QUOTES.matcher(scalar.getValue()).matches()
                ? "has curly quotes around it; use straight ones"
                : null;
    }

    static boolean isForeignPath(String text) {
        return FOREIGN_PATH.matcher(text).find();
    }
}
