package dev.inlay.internal.load;

import dev.inlay.model.Lookup;
import dev.inlay.model.Template;
import java.util.Arrays;

/**
 * How a lookup writes keys into its URL. It is in the lookup's extensions unless it is {@link #PLAIN}.
 *
 * @param join what stands between the keys of {@code {keys}}
 * @param each the text around each of them, in which {@code {key}} stands for the quoted key
 * @param slashes whether a key's slashes separate path segments
 */
public record KeyFormat(String join, String each, boolean slashes) {
    public static final String KEY = "{key}";
    public static final KeyFormat PLAIN = new KeyFormat(",", KEY, false);

    public static KeyFormat of(Lookup lookup) {
        return lookup.extensions().get(KeyFormat.class, PLAIN);
    }

    String wrap(String quoted) {
        return each.equals(KEY) ? quoted : each.replace(KEY, quoted);
    }

    /** Whether the service could split a list of keys inside this one, as it could {@code a|} before {@code ||}. */
    boolean holdsJoin(String quoted) {
        if (join.length() <= 1) {
            return !join.isEmpty() && quoted.contains(join);
        }
        return (quoted + join).indexOf(join) < quoted.length() || (join + quoted).lastIndexOf(join) > 0;
    }

    /** Whether a key, in a URL's path, would name some other place. */
    boolean movesPath(String text) {
        return slashes ? Arrays.stream(text.split("/", -1)).anyMatch(Template::movesPath) : Template.movesPath(text);
    }
}
