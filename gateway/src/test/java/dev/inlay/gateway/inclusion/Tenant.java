package dev.inlay.gateway.inclusion;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Seen;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * One tenant's rows in all the services, below {@code /NAME/TABLE}. A patch merges, null removes, and a stale
 * {@code If-Match} is a 412. Each call has a role, such as "POST notes" or "undo DELETE notes", at which a fault may wait.
 */
final class Tenant {
    static final String LINK = "link PATCH accounts";

    private record Result(int status, String body, String etag) {}

    final String name;

    private final Map<String, ObjectNode> rows = new TreeMap<>();
    private final Map<String, Integer> versions = new HashMap<>();
    private final Map<String, Result> answered = new HashMap<>();
    private final Map<String, Deque<Fault>> faults = new HashMap<>();
    private final List<String> roles = new ArrayList<>();
    private final List<Seen> lostPatches = new ArrayList<>();
    private final Map<String, ObjectNode> seeded;
    private Seen held;
    private Result withheld;
    private int created;

    Tenant(String name) {
        this.name = name;
        rows.put("accounts/old", (ObjectNode) Response.tree("{'id':'old','name':'Old'}"));
        rows.put("notes/old", (ObjectNode) Response.tree("{'id':'old','account_id':'old','text':'Old'}"));
        rows.put("files/old", (ObjectNode) Response.tree("{'id':'old','note_id':'old','text':'Old'}"));
        seeded = rows();
    }

    /** Has the next calls in a role meet these faults, one each. */
    synchronized Tenant at(String role, Fault... met) {
        faults.computeIfAbsent(role, each -> new ArrayDeque<>()).addAll(List.of(met));
        return this;
    }

    synchronized boolean hasMetEveryFault() {
        return faults.values().stream().allMatch(Deque::isEmpty);
    }

    synchronized Map<String, ObjectNode> rows() {
        Map<String, ObjectNode> copy = new TreeMap<>();
        rows.forEach((key, row) -> copy.put(key, row.deepCopy()));
        return copy;
    }

    /** The rows that are not as they were, as "table/id". */
    synchronized Set<String> changed() {
        return Stream.concat(rows.keySet().stream(), seeded.keySet().stream())
                .filter(key -> !Objects.equals(rows.get(key), seeded.get(key)))
                .collect(Collectors.toCollection(TreeSet::new));
    }

    synchronized List<String> roles() {
        return List.copyOf(roles);
    }

    synchronized boolean isHolding() {
        return held != null && !held.isAbandoned();
    }

    /** The last call that was made to hang. */
    synchronized Seen heldCall() {
        return held;
    }

    void awaitHolding() {
        Eventually.holds(
                () -> assertThat(isHolding()).as("%s holds a call", this).isTrue());
    }

    /** Answers the call that hangs; one that was not acted on is acted on now. */
    synchronized void release() {
        reply(held, withheld != null ? withheld : act(held));
        held = null;
    }

    /** Acts at last on the callers' patches that got no response and were not acted on. */
    synchronized void applyLostPatches() {
        lostPatches.forEach(this::act);
        lostPatches.clear();
    }

    /** Whether such a patch would still find its row. */
    synchronized boolean hasLostPatch() {
        return lostPatches.stream()
                .anyMatch(seen -> rows.containsKey(seen.path().split("/", 3)[2]));
    }

    synchronized void serve(Seen seen) {
        boolean undo = Services.JANITOR.equals(seen.header("Authorization"));
        boolean link = seen.method().equals("PATCH") && seen.text().contains("pinned_id");
        String role = (undo ? "undo " : link ? "link " : "") + seen.method() + " "
                + seen.path().split("/")[2];
        roles.add(role);
        Fault fault = faults.getOrDefault(role, new ArrayDeque<>()).poll();
        if (fault != null && fault.losesTheCall() && !undo && seen.method().equals("PATCH")) {
            lostPatches.add(seen);
        }
        Result result = fault == null || fault.acts ? act(seen) : null;
        if (fault == null) {
            reply(seen, result);
        } else if (fault == Fault.PLAIN_AFTER) {
            reply(seen, new Result(result.status < 300 ? 200 : result.status, result.body, result.etag));
        } else if (fault == Fault.HANGS || fault == Fault.HANGS_AFTER) {
            held = seen;
            withheld = result;
        } else {
            fault.answer.accept(seen);
        }
    }

    private static void reply(Seen seen, Result result) {
        seen.reply(result.status, result.body, "ETag", result.etag);
    }

    private Result act(Seen seen) {
        String key = seen.path().split("/", 3)[2];
        if (seen.method().equals("POST")) {
            return key.equals("mandates")
                    ? answered.computeIfAbsent(seen.header("Idempotency-Key"), first -> create(key, seen))
                    : create(key, seen);
        }
        if (!rows.containsKey(key)) {
            return new Result(404, "{}", "\"none\"");
        }
        if (seen.header("If-Match") != null && !seen.header("If-Match").equals(show(200, key).etag)) {
            return show(412, key);
        }
        if (seen.method().equals("DELETE")) {
            rows.remove(key);
            return new Result(204, "", "\"none\"");
        }
        if (seen.method().equals("PATCH")) {
            rows.get(key).setAll((ObjectNode) Response.tree(seen.text()));
            rows.get(key).properties().removeIf(field -> field.getValue().isNull());
            versions.merge(key, 1, Integer::sum);
        }
        return show(200, key);
    }

    private Result create(String table, Seen seen) {
        String id = "r" + ++created;
        rows.put(table + "/" + id, ((ObjectNode) Response.tree(seen.text())).put("id", id));
        return show(201, table + "/" + id);
    }

    private Result show(int status, String key) {
        return new Result(status, rows.get(key).toString(), "\"" + versions.getOrDefault(key, 0) + "\"");
    }

    @Override
    public synchronized String toString() {
        return name + " " + roles + " " + rows;
    }
}
