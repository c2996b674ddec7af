package dev.inlay.internal.resolve;

import dev.inlay.internal.cache.LookupResult;
import dev.inlay.internal.limits.MemoryAccount;
import dev.inlay.internal.limits.WorkMeter;
import dev.inlay.internal.load.Caller;
import dev.inlay.internal.load.Cancellation;
import dev.inlay.internal.load.Loader;
import dev.inlay.internal.load.LookupContext;
import dev.inlay.internal.load.LookupStats;
import dev.inlay.internal.observe.RequestListener;
import dev.inlay.json.Json;
import dev.inlay.json.Key;
import dev.inlay.model.Lookup;
import dev.inlay.model.Resource;
import dev.inlay.model.Service;
import dev.inlay.spi.Plan;
import dev.inlay.spi.Row;
import io.vertx.core.Future;
import io.vertx.core.MultiMap;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.function.BiConsumer;

/** One resolution over a {@link RandomGraph}, whose lookups get their results only when the test lets them. */
final class GatedRun {
    private static final RowUrls UNCHANGED_URLS = new RowUrls() {
        @Override
        public Json shown(Resource resource, Json entity) {
            return entity;
        }

        @Override
        public Json original(Json shown) {
            return shown;
        }

        @Override
        public String ownUrl(Service target, String url) {
            return url;
        }
    };

    /** Each load, with its keys in their order. */
    final List<String> loads = new ArrayList<>();

    final Set<String> sent = new HashSet<>();
    final Set<String> answered = new HashSet<>();
    final Future<List<Row>> rows;
    int earlyLoads;

    private final RandomGraph graph;
    private final Plan plan;
    private final Random random;
    private final List<Runnable> inFlight = new ArrayList<>();
    private final Queue<Runnable> previews = new ArrayDeque<>();
    private final ResponseMetadata metadata = new ResponseMetadata(MultiMap.caseInsensitiveMultiMap());
    private final LookupContext lookups =
            new LookupContext(null, null, null, null, new Cancellation(), new LookupStats(RequestListener.NONE), null);

    /** It goes level by level unless the test calls {@link #lookAhead}. */
    GatedRun(RandomGraph graph, Plan plan, boolean strict, Random random) {
        this.graph = graph;
        this.plan = plan;
        this.random = random;
        metadata.addForwarded(MultiMap.caseInsensitiveMultiMap().add("Cache-Control", "max-age=999"), 0);
        rows = new Resolver(
                        graph.catalog,
                        new IdPatterns(graph.catalog),
                        lookup -> new GatedLoader(lookup, Integer.MAX_VALUE),
                        lookups,
                        new WorkMeter(null, MemoryAccount.unlimited(), 0, 0),
                        metadata,
                        UNCHANGED_URLS,
                        previews::add)
                .resolve(graph.topRows(), plan, graph.access, strict);
    }

    static String name(Lookup lookup, Key key) {
        return lookup.url() + " " + key;
    }

    /** Gives one key its result, whichever is drawn. */
    void answerOne() {
        inFlight.remove(random.nextInt(inFlight.size())).run();
    }

    void lookAhead() {
        while (!previews.isEmpty()) {
            previews.remove().run();
        }
    }

    /** All that a plugin could put in the response, or else the error. */
    String outcome() {
        if (rows.failed()) {
            return rows.cause().toString();
        }
        MultiMap headers = MultiMap.caseInsensitiveMultiMap();
        metadata.writeHeaders(headers, 0);
        StringBuilder text =
                new StringBuilder(headers + " keys=" + lookups.stats().keys());
        write(rows.result(), plan, text);
        return text.toString();
    }

    private static void write(List<Row> found, Plan at, StringBuilder text) {
        text.append('[');
        for (Row row : found) {
            text.append(row.json().get("id").text());
            row.mentions()
                    .forEach(mention -> write(
                            mention.rows(),
                            Plan.NONE,
                            text.append(mention.step().path())));
            for (Plan.Step step : at.steps()) {
                if (step instanceof Plan.Follow follow) {
                    write(row.related(follow.relation()), step.next(), text.append(row.isPartial(follow.relation())));
                }
            }
        }
        text.append(']');
    }

    private final class GatedLoader implements Loader {
        private final Lookup lookup;
        private final int rowsPerKey;

        GatedLoader(Lookup lookup, int rowsPerKey) {
            this.lookup = lookup;
            this.rowsPerKey = rowsPerKey;
        }

        @Override
        public void load(LookupContext context, List<Key> keys, BiConsumer<Key, LookupResult> sink) {
            loads.add(lookup.url() + " " + keys + " " + rowsPerKey);
            earlyLoads += context == lookups ? 0 : 1;
            for (Key key : keys) {
                sent.add(name(lookup, key));
                Runnable answer = () -> {
                    answered.add(name(lookup, key));
                    sink.accept(key, graph.result(lookup, key));
                };
                // Some keys have their result at once, as from a cache.
                if (random.nextInt(5) == 0) {
                    answer.run();
                } else {
                    inFlight.add(answer);
                }
            }
        }

        @Override
        public Loader firstRows(int first) {
            return new GatedLoader(lookup, first);
        }

        @Override
        public boolean isPersonal(Caller caller) {
            return false;
        }
    }
}
