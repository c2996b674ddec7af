package dev.inlay.internal.load;

import static java.util.Objects.requireNonNull;

import dev.inlay.internal.paging.ListPage;
import dev.inlay.internal.paging.PageRequest;
import dev.inlay.internal.paging.PageRows;
import dev.inlay.internal.paging.SeenRows;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.json.Key;
import dev.inlay.model.Lookup;
import io.vertx.core.MultiMap;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Gives each key of a batch its rows: by the field's value, never by position. */
final class RowMatcher {
    private final Lookup lookup;
    private final List<Key> keys;
    private final boolean byId;
    private final boolean keyIsInPath;
    private final KeyField field;
    private final List<JsonPath> id;
    private final SeenRows seen;
    /** With {@code slashes}, a stored key can name any endpoint below the lookup's, so only the entity's id counts. */
    private final boolean checksId;
    /** The rows of each folded key. The spellings of one key are each sent, and share their rows. */
    private final Map<Key, List<Json>> rows;

    private int matchedKeys;

    RowMatcher(Lookup lookup, List<Key> keys, List<JsonPath> id, boolean keyIsInPath) {
        this.lookup = lookup;
        this.keys = keys;
        this.byId = lookup.isOn(id);
        this.id = id;
        this.seen = new SeenRows(id);
        this.keyIsInPath = keyIsInPath;
        this.rows = new HashMap<>(2 * keys.size());
        this.field = KeyField.of(lookup.extensions());
        this.checksId = byId && KeyFormat.of(lookup).slashes();
        keys.forEach(key -> rows.put(lookup.fold(key), new ArrayList<>(1)));
    }

    /** Takes one page's body, and returns the page; null if something else stands where its rows belong. */
    @Nullable
    ListPage add(PageRequest request, MultiMap headers, Json body) {
        PageRows found = lookup.keyed() ? addKeyed(body) : lookup.one() ? addEntity(body) : addList(body);
        if (found == null) {
            return null;
        }
        return found.rows().size() == 1 && found.rows().get(0) == body
                ? ListPage.ofBareRow(request, headers, body)
                : new ListPage(request, headers, body, found);
    }

    /** The id by which repeated rows are left out. A map of keys has none, since it may hold a row under each key. */
    List<JsonPath> idOfRepeats() {
        return lookup.keyed() ? List.of() : id;
    }

    /** Whether no further page can add anything. */
    boolean isComplete() {
        return lookup.one() || (byId && matchedKeys == rows.size());
    }

    List<Json> rowsOf(Key key) {
        return requireNonNull(rows.get(lookup.fold(key)));
    }

    private @Nullable PageRows addKeyed(Json body) {
        PageRows found = PageRows.keyedIn(body, lookup.envelope());
        if (found != null) {
            Map<String, Json> last = new LinkedHashMap<>();
            found.entries().forEach(member -> last.put(member.name(), member));
            last.forEach((name, member) -> PageRows.under(member).forEach(row -> give(matched(Key.of(name)), row)));
        }
        return found;
    }

    private @Nullable PageRows addEntity(Json body) {
        Json entity = lookup.envelope().entity(body);
        if (entity == null) {
            return PageRows.NONE;
        }
        if (!entity.isObject()) {
            return checksId ? PageRows.NONE : null;
        }
        match(entity);
        return PageRows.of(List.of(entity));
    }

    private @Nullable PageRows addList(Json body) {
        PageRows found = PageRows.in(body, lookup.envelope());
        if (found == null) {
            found = listOfOne(body);
        }
        if (found != null) {
            seen.add(found.rows()).kept().forEach(this::match);
        }
        return found;
    }

    /**
     * Services that turn XML into JSON leave the array out around a single row. The body itself counts only in a lookup
     * by id, since an envelope that the file does not describe may well repeat the parent's key.
     */
    private @Nullable PageRows listOfOne(Json body) {
        Json row = lookup.envelope().items().get(body);
        boolean asked = row != null
                && row.isObject()
                && (byId || row != body)
                && field.keysIn(row, lookup.fields()).stream().anyMatch(key -> rows.containsKey(matched(key)));
        return asked ? PageRows.of(List.of(requireNonNull(row))) : null;
    }

    private void match(Json row) {
        if (!checksId && (lookup.kind() != Lookup.Kind.FIND || (keyIsInPath && agreesWherePresent(row)))) {
            give(lookup.fold(keys.get(0)), row);
        } else {
            for (Key key : field.keysIn(row, lookup.fields())) {
                give(matched(key), row);
            }
        }
    }

    /** Whether each of the key's fields is missing from the row, or has the key's value. */
    private boolean agreesWherePresent(Json row) {
        for (int i = 0; i < lookup.fields().size(); i++) {
            JsonPath path = lookup.fields().get(i);
            Json value = path.get(row);
            if (value == null
                    ? !path.all(row).isEmpty()
                    : !Objects.equals(folded(value), folded(keys.get(0).values().get(i)))) {
                return false;
            }
        }
        return true;
    }

    /** The folded key that a value in a row stands for. */
    private Key matched(Key value) {
        return lookup.fold(lookup.keyAsWritten(value));
    }

    private @Nullable Key folded(Json value) {
        Key key = Key.of(value);
        return key == null ? null : lookup.fold(key);
    }

    private void give(Key folded, Json row) {
        List<Json> own = rows.get(folded);
        if (own != null && (own.isEmpty() || own.get(own.size() - 1) != row)) {
            matchedKeys += own.isEmpty() ? 1 : 0;
            own.add(row);
        }
    }
}
