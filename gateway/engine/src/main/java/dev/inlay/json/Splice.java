package dev.inlay.json;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A set of edits to a JSON value. Everything that is not edited, including white space, is copied byte for byte.
 *
 * <p>Each edit names a value inside the root. Of two edits to one value the later wins, and an edit inside a value that
 * is replaced is discarded with it.
 */
public final class Splice implements JsonContent {
    private static final Comparator<Edit> IN_ORDER = (a, b) -> a.from != b.from ? a.from - b.from : b.to - a.to;

    /** Replaces a byte range with {@code content}, or deletes it if that is null. With a name, it adds a member. */
    private record Edit(
            int from,
            int to,
            @Nullable JsonName name,
            @Nullable JsonContent content) {}

    private final Json root;
    private final List<Edit> edits = new ArrayList<>();

    /** Starts with no edits. */
    public Splice(Json root) {
        this.root = root;
    }

    /** Writes other content in place of a value. */
    public Splice replace(Json value, JsonContent content) {
        return add(value, new Edit(value.start(), value.end(), null, content));
    }

    /** Sets a member of an object: in its place if it is there, else as the last. */
    public Splice put(Json object, JsonName name, JsonContent content) {
        Json present = object.get(name);
        return present == null ? append(object, name, content) : replace(present, content);
    }

    /** Adds a last member to an object, whether or not it has one of that name. */
    public Splice append(Json object, JsonName name, JsonContent content) {
        if (!object.isObject()) {
            throw new IllegalArgumentException("only an object has members");
        }
        return add(object, new Edit(object.end() - 1, object.end() - 1, name, content));
    }

    /** Removes the matching members from an object. Call it at most once for each object. */
    public Splice remove(Json object, Predicate<Json> unwanted) {
        List<Json> members = object.isObject() ? object.children() : List.of();
        boolean keptOne = false;
        for (int i = 0; i < members.size(); i++) {
            Json member = members.get(i);
            if (!unwanted.test(member)) {
                keptOne = true;
            } else if (keptOne) {
                add(member, new Edit(members.get(i - 1).end(), member.end(), null, null));
            } else {
                int to = i + 1 < members.size() ? members.get(i + 1).nameStart() - 1 : member.end();
                add(member, new Edit(member.nameStart() - 1, to, null, null));
            }
        }
        return this;
    }

    /** Whether there is no edit. */
    public boolean isEmpty() {
        return edits.isEmpty();
    }

    @Override
    public void writeTo(JsonWriter out) {
        edits.sort(IN_ORDER);
        out.separate();
        int at = root.start();
        for (int i = 0; i < edits.size(); i++) {
            Edit edit = edits.get(i);
            if (edit.from < at || (i + 1 < edits.size() && overrides(edits.get(i + 1), edit))) {
                continue;
            }
            out.copy(root.bytes, at, edit.from);
            out.afterValue(edit.name != null && !opensObject(out.view()));
            if (edit.name != null) {
                out.name(edit.name);
            }
            if (edit.content != null) {
                edit.content.writeTo(out);
            }
            at = edit.to;
        }
        out.copy(root.bytes, at, root.end());
        out.afterValue(true);
    }

    private Splice add(Json target, Edit edit) {
        if (target.bytes != root.bytes || target.start() < root.start() || target.end() > root.end()) {
            throw new IllegalArgumentException("the value lies outside what is being edited");
        }
        edits.add(edit);
        return this;
    }

    private static boolean overrides(Edit later, Edit earlier) {
        return earlier.name == null && later.from == earlier.from && later.to == earlier.to;
    }

    private static boolean opensObject(ByteBuffer written) {
        int last = written.limit() - 1;
        while ((written.get(last) & 0xFF) <= ' ') {
            last--;
        }
        return written.get(last) == '{';
    }
}
