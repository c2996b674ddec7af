package dev.inlay.gateway.internal.learn;

import dev.inlay.gateway.internal.discovery.Guess;
import dev.inlay.internal.paging.PageRows;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.model.Envelope;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One list of a service, which becomes a resource of the draft. The probes add to it what they prove. */
final class LearnedResource {
    /** A foreign key. {@code key} is the target's field that it matches. */
    record Reference(
            KeyReader from,
            LearnedResource to,
            String key,
            boolean many,
            List<String> none,
            String evidence,
            String doubt) {}

    /**
     * A URL in each row that leads to rows of another resource.
     *
     * @param routeSuffix what that URL has after the row's own, or empty if it lies elsewhere
     */
    record Link(
            String from,
            LearnedResource to,
            boolean many,
            Map<String, String> envelope,
            String routeSuffix,
            String evidence) {}

    final LearnedService service;
    final String name;
    final Responses responses;
    /** The address of its list, without a query. */
    final Address address;
    /** The first page of its list, which is unknown where a recording shows only single rows. */
    final Observation first;
    /** The path of a page's rows. */
    final String items;
    /** The rows that have been seen, in the list's order. */
    final List<Json> rows = new ArrayList<>();
    /** The envelope keys, as they are written. */
    final Map<String, Guess> envelope = new LinkedHashMap<>();

    final Map<String, LearnedLookup> finds = new LinkedHashMap<>();
    final Map<String, Reference> references = new LinkedHashMap<>();
    final Map<String, Link> links = new LinkedHashMap<>();
    /** The fields for which a filter has been sought. */
    final Set<String> searched = new HashSet<>();

    /** How the engine reads its pages. */
    Envelope paging;
    /** Whether {@link #rows} are all that the list has. */
    boolean whole;
    /** Why a response may hold only some of its rows without the gateway noticing; empty if there is no such sign. */
    String pagingDoubt = "";
    /** The most rows that a response is known to hold, where the list may go on in an unknown way; otherwise 0. */
    int rowLimit;

    /** Reads the id of a row; null if no one field identifies it. */
    @Nullable
    KeyReader id;

    @Nullable
    LearnedLookup get;

    @Nullable
    Guess idPattern;

    @Nullable
    Guess ignoreCase;

    LearnedResource(LearnedService service, String name, Responses responses, Observation first, String items) {
        this.service = service;
        this.name = name;
        this.responses = responses;
        this.address = first.address().withoutQuery();
        this.first = first;
        this.items = items;
        this.paging = new Envelope(JsonPath.ROOT, JsonPath.of(items), null, Envelope.BARE.next());
    }

    boolean isLive() {
        return responses instanceof Prober;
    }

    boolean hasList() {
        return first.isSuccessful();
    }

    boolean isHal() {
        return items.equals(ResponseShapes.HAL_ITEMS);
    }

    String idField() {
        return id == null ? "" : id.path();
    }

    Observation fetch(String target) {
        return responses.get(new Address(service.origin, target));
    }

    /** The rows of a page; none if the response is no page of this list. */
    List<Json> rowsOf(Observation page) {
        PageRows found = PageRows.in(page.json(), paging);
        return found == null
                ? List.of()
                : found.rows().stream().filter(Json::isObject).toList();
    }

    /** What tells a row from the others, even if its other fields change between calls. */
    String identity(Json row) {
        List<String> keys = id == null ? List.of() : id.in(row);
        return keys.isEmpty() ? row.toString() : keys.get(0);
    }

    List<String> identities(List<Json> some) {
        return some.stream().map(this::identity).toList();
    }

    /** Adds the rows that have not been seen yet. */
    void addRows(List<Json> more) {
        Set<String> seen = new HashSet<>(identities(rows));
        more.stream().filter(row -> seen.add(identity(row))).forEachOrdered(rows::add);
    }

    /** Reads the keys in one of its own fields. */
    KeyReader keyReader(String field) {
        return id != null && field.equals(id.path()) ? id : new KeyReader(field);
    }

    /** The lookup that the gateway would use for keys of this field. */
    @Nullable
    LearnedLookup lookup(String field) {
        return finds.containsKey(field) ? finds.get(field) : field.equals(idField()) ? get : null;
    }
}
