package dev.inlay.internal.load;

import static java.util.Objects.requireNonNull;

import dev.inlay.internal.cache.LookupResult;
import dev.inlay.internal.http.ServiceUrls;
import dev.inlay.json.Json;
import dev.inlay.json.JsonWriter;
import dev.inlay.json.Key;
import dev.inlay.json.Splice;
import dev.inlay.model.Lookup;
import dev.inlay.model.Percent;
import dev.inlay.model.Query;
import dev.inlay.model.Service;
import dev.inlay.model.Template;
import dev.inlay.spi.Problem;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Splits a lookup's keys into calls, and writes each call's URL and body. */
final class Batcher {
    private static final int MAX_URL_BYTES = 4000;

    private final Lookup lookup;
    private final Service service;
    private final List<Template.Variable> routeVariables;
    private final List<Template.Variable> keyVariables;
    private final boolean keysInPath;
    private final KeyFormat format;
    private final boolean joined;
    private final int separatorBytes;
    private final int basePathBytes;

    Batcher(Lookup lookup, Service service) {
        this.lookup = lookup;
        this.service = service;
        Map<Boolean, List<Template.Variable>> variables = lookup.url().variables().stream()
                .collect(Collectors.partitioningBy(variable -> variable.name().startsWith(Template.ROUTE)));
        this.keyVariables = requireNonNull(variables.get(false));
        this.routeVariables = Stream.concat(
                        requireNonNull(variables.get(true)).stream(), routeVariablesIn(lookup.body()))
                .toList();
        this.keysInPath = keyVariables.stream().anyMatch(Template.Variable::inPath);
        this.format = KeyFormat.of(lookup);
        this.joined = keyVariables.stream()
                .anyMatch(variable -> lookup.url().separator(variable).equals(","));
        this.separatorBytes = keyVariables.stream()
                .mapToInt(variable -> isCustomJoined(variable)
                        ? Percent.encode(format.join()).length()
                        : lookup.url().separator(variable).length())
                .sum();
        this.basePathBytes = service.urls().stream()
                .mapToInt(url -> url.path().length())
                .max()
                .orElse(0);
    }

    private boolean isCustomJoined(Template.Variable variable) {
        return !variable.exploded() && !format.join().equals(KeyFormat.PLAIN.join());
    }

    private static Stream<Template.Variable> routeVariablesIn(@Nullable Json body) {
        if (body == null) {
            return Stream.of();
        }
        String name = placeholder(body);
        return name != null && name.startsWith(Template.ROUTE)
                ? Stream.of(new Template.Variable(name, false, false))
                : body.children().stream().flatMap(Batcher::routeVariablesIn);
    }

    /** The variables of the route that this lookup takes, which makes them part of the caller. */
    List<Template.Variable> routeVariables() {
        return routeVariables;
    }

    /** Whether a row that lacks the key's field still belongs to the key that was asked for. */
    boolean keyIsInPath() {
        return keysInPath && !lookup.batch();
    }

    /**
     * The calls for some keys.
     *
     * @param extra the parameters that every call carries
     * @param settled told of each key for which no call can be made
     */
    List<Batch> split(List<Key> keys, Caller caller, Query extra, BiConsumer<Key, LookupResult> settled) {
        for (Template.Variable variable : routeVariables) {
            if (caller.variable(variable) == null) {
                LookupResult failed = LookupResult.failed(new Problem(
                        502,
                        "The lookup of '" + lookup.resource() + "' needs {" + variable.name()
                                + "}, which this route does not have"));
                keys.forEach(key -> settled.accept(key, failed));
                return List.of();
            }
        }
        List<Batch> batches = new ArrayList<>();
        List<Key> open = new ArrayList<>();
        List<String> texts = new ArrayList<>();
        int bytes = 0;
        for (Key key : keys) {
            if (!canBeSent(key)) {
                settled.accept(key, LookupResult.NOTHING);
                continue;
            }
            String quoted = lookup.quoted(key.text());
            if (!lookup.batch() || (joined && format.holdsJoin(quoted))) {
                addSingle(key, caller, settled, batches);
                continue;
            }
            String text = format.wrap(quoted);
            int more =
                    separatorBytes + keyVariables.size() * Percent.encode(text).length();
            if (open.size() == lookup.maxKeys() || (!open.isEmpty() && bytes + more > MAX_URL_BYTES)) {
                batches.add(requireNonNull(batch(open, texts, caller)));
                open = new ArrayList<>();
                texts = new ArrayList<>();
            }
            open.add(key);
            texts.add(text);
            bytes = open.size() > 1
                    ? bytes + more
                    : basePathBytes
                            + extra.toString().length()
                            + (extra.isEmpty() ? 0 : 1)
                            + requireNonNull(target(open, texts, caller)).length();
        }
        if (!open.isEmpty()) {
            batches.add(requireNonNull(batch(open, texts, caller)));
        }
        return batches;
    }

    /** Many services read an empty filter as none, and a key must not lead a path to some other endpoint. */
    private boolean canBeSent(Key key) {
        if (key.length() == 0) {
            return false;
        }
        if (!keysInPath || lookup.kind() == Lookup.Kind.LINK) {
            return true;
        }
        if (lookup.fields().size() > 1) {
            return keyVariables.stream()
                    .filter(Template.Variable::inPath)
                    .noneMatch(variable -> movesPath(part(key, variable.name()).text()));
        }
        return !movesPath(key.text());
    }

    private boolean movesPath(String text) {
        return format.movesPath(format.slashes() ? text : format.wrap(lookup.quoted(text)));
    }

    private void addSingle(Key key, Caller caller, BiConsumer<Key, LookupResult> settled, List<Batch> batches) {
        Batch batch;
        if (lookup.kind() == Lookup.Kind.LINK) {
            String target = lookup.url().isWholeUrl() ? ServiceUrls.locate(service, key.text(), "/") : key.text();
            batch = target == null ? null : new Batch(List.of(key), target, null);
        } else {
            batch = batch(List.of(key), List.of(format.wrap(lookup.quoted(key.text()))), caller);
        }
        if (batch != null) {
            batches.add(batch);
        } else if (lookup.kind() == Lookup.Kind.LINK) {
            settled.accept(
                    key,
                    LookupResult.failed(new Problem(
                            502, "A link to '" + lookup.resource() + "' leads outside the service '" + service + "'")));
        } else {
            settled.accept(key, LookupResult.NOTHING);
        }
    }

    private @Nullable Batch batch(List<Key> keys, List<String> texts, Caller caller) {
        String target = target(keys, texts, caller);
        Json template = lookup.body();
        return target == null
                ? null
                : new Batch(keys, target, template == null ? null : Json.of(out -> fill(template, keys, caller, out)));
    }

    private @Nullable String target(List<Key> keys, List<String> texts, Caller caller) {
        return lookup.url().expand(new Template.Values() {
            @Override
            public List<String> of(Template.Variable variable) {
                if (variable.name().startsWith(Template.ROUTE)) {
                    return List.of(requireNonNull(caller.variable(variable)));
                }
                if (lookup.fields().size() > 1) {
                    return List.of(
                            lookup.quoted(part(keys.get(0), variable.name()).text()));
                }
                return isCustomJoined(variable) ? List.of(String.join(format.join(), texts)) : texts;
            }

            @Override
            public String encode(Template.Variable variable, String value) {
                String encoded = Percent.encode(value);
                // An escape that the key itself holds has become %252F, so only its slashes match.
                return format.slashes() && variable.inPath() && keyVariables.contains(variable)
                        ? encoded.replace("%2F", "/")
                        : encoded;
            }
        });
    }

    private void fill(Json template, List<Key> keys, Caller caller, JsonWriter out) {
        String name = placeholder(template);
        if ("keys".equals(name)) {
            out.beginArray();
            keys.forEach(key -> out.value(key.values().get(0)));
            out.endArray();
        } else if (name != null && name.startsWith(Template.ROUTE)) {
            out.value(caller.variable(new Template.Variable(name, false, false)));
        } else if (name != null) {
            out.value(part(keys.get(0), name));
        } else {
            Splice filled = new Splice(template);
            template.children().forEach(child -> filled.replace(child, inner -> fill(child, keys, caller, inner)));
            out.value(filled);
        }
    }

    /** The variable that a string in a body wholly is. */
    private static @Nullable String placeholder(Json value) {
        String text = value.isString() ? value.text() : "";
        return text.matches("\\{(keys|id|key\\d*|route\\.[^{}]+)}") ? text.substring(1, text.length() - 1) : null;
    }

    /** The value that a variable stands for: the numbered one of a composite key, else the only one. */
    private static Json part(Key key, String variable) {
        return key.values()
                .get(key.values().size() == 1 ? 0 : Integer.parseInt(variable.substring("key".length())) - 1);
    }
}
