package dev.inlay.gateway.internal.learn;

import dev.inlay.gateway.internal.discovery.ResponseHints;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.json.Key;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Confirms that a field's keys lead to rows of a resource, by fetching some of them as the gateway would.
 *
 * @param key reads the target's field that the keys are to match
 */
record KeyCheck(LearnedResource target, KeyReader key) {
    private static final int KNOWN_TRIES = 2;
    private static final int UNKNOWN_TRIES = 6;

    /** What is known of one key. */
    enum Outcome {
        FOUND,
        FOUND_IN_OTHER_CASE,
        ABSENT,
        UNKNOWN
    }

    /**
     * The result for a field.
     *
     * @param share the estimated share of its keys that lead to a row
     * @param fetched how many keys were fetched and found
     */
    record Result(double share, int fetched, boolean otherCase) {}

    /** The keys that rows of the target have been seen to have, in lower case. */
    Set<String> known() {
        return key.in(target.rows).stream().map(KeyCheck::lowerCase).collect(Collectors.toSet());
    }

    static String lowerCase(String key) {
        return key.toLowerCase(Locale.ROOT);
    }

    /** Keys that the sample has and keys that it lacks are tried apart, since only the latter are in much doubt. */
    Result check(List<String> keys) {
        Set<String> known = known();
        Set<String> exact = new HashSet<>(key.in(target.rows));
        List<String> inSample = keys.stream()
                .filter(each -> known.contains(lowerCase(each)))
                .sorted(Comparator.comparing(exact::contains))
                .toList();
        List<String> others =
                keys.stream().filter(each -> !known.contains(lowerCase(each))).toList();
        List<Outcome> ofSample =
                inSample.stream().limit(KNOWN_TRIES).map(this::fetch).toList();
        List<Outcome> ofOthers = new ArrayList<>();
        for (String other : others) {
            // Two keys that agree settle it.
            if (ofOthers.size() == UNKNOWN_TRIES || (ofOthers.size() == 2 && ofOthers.get(0) == ofOthers.get(1))) {
                break;
            }
            ofOthers.add(fetch(other));
        }
        boolean judgesOthers = target.whole || ofOthers.stream().anyMatch(outcome -> outcome != Outcome.UNKNOWN);
        double found = inSample.size() * share(ofSample, exact.containsAll(inSample) ? 1 : 0.5)
                + others.size() * share(ofOthers, 0);
        int judged = inSample.size() + (judgesOthers ? others.size() : 0);
        List<Outcome> all = Stream.concat(ofSample.stream(), ofOthers.stream()).toList();
        return new Result(
                judged == 0 ? 0 : found / judged,
                (int) all.stream().filter(KeyCheck::isFound).count(),
                all.contains(Outcome.FOUND_IN_OTHER_CASE));
    }

    private static double share(List<Outcome> outcomes, double otherwise) {
        long judged =
                outcomes.stream().filter(outcome -> outcome != Outcome.UNKNOWN).count();
        return judged == 0
                ? otherwise
                : (double) outcomes.stream().filter(KeyCheck::isFound).count() / judged;
    }

    static boolean isFound(Outcome outcome) {
        return outcome == Outcome.FOUND || outcome == Outcome.FOUND_IN_OTHER_CASE;
    }

    /** A filter that misses a row which {@code get} has, such as an archived one, would lose it, and is dropped. */
    Outcome fetch(String wanted) {
        LearnedLookup find = target.finds.get(key.path());
        LearnedLookup get = key.path().equals(target.idField()) ? target.get : null;
        Outcome outcome = find == null ? Outcome.UNKNOWN : fetch(find, wanted);
        if (isFound(outcome) || get == null) {
            return outcome;
        }
        Outcome byGet = fetch(get, wanted);
        if (outcome == Outcome.ABSENT && isFound(byGet)) {
            target.finds.remove(key.path());
            target.get = get.because("the list's filter misses rows that this has");
        }
        return byGet == Outcome.UNKNOWN ? outcome : byGet;
    }

    private Outcome fetch(LearnedLookup lookup, String wanted) {
        String url = lookup.target(List.of(wanted));
        if (url == null) {
            return Outcome.ABSENT;
        }
        Observation response = target.fetch(url);
        if (response.isUnknown()) {
            return Outcome.UNKNOWN;
        }
        Json body = response.json();
        Stream<Json> single = ResponseHints.object(body, row -> key.matches(row, List.of(wanted))).stream()
                .flatMap(path -> JsonPath.of(path).all(body).stream());
        boolean one = lookup == target.get || lookup.settings().containsKey("one");
        List<String> got = key.in(one ? single.toList() : target.rowsOf(response));
        if (got.stream()
                .anyMatch(each -> Key.of(each).foldUuids().equals(Key.of(wanted).foldUuids()))) {
            return Outcome.FOUND;
        }
        return got.stream().anyMatch(wanted::equalsIgnoreCase) ? Outcome.FOUND_IN_OTHER_CASE : Outcome.ABSENT;
    }
}
