package dev.inlay.inclusion;

import static java.util.Objects.requireNonNullElse;

import dev.inlay.inclusion.internal.payload.CompoundBody;
import dev.inlay.inclusion.internal.payload.CompoundBodyReader;
import dev.inlay.inclusion.internal.payload.EntityUrls;
import dev.inlay.inclusion.internal.payload.IncludedResource;
import dev.inlay.inclusion.internal.payload.WriteFormat;
import dev.inlay.inclusion.internal.write.WriteCoordinator;
import dev.inlay.json.Json;
import dev.inlay.model.Lookup;
import dev.inlay.model.Resource;
import dev.inlay.spi.Answer;
import dev.inlay.spi.Exchange;
import dev.inlay.spi.Mount;
import dev.inlay.spi.Operation;
import dev.inlay.spi.Plan;
import dev.inlay.spi.Planner;
import dev.inlay.spi.Problem;
import dev.inlay.spi.Request;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Recognizes the compound writes on one route, and validates each before any upstream call is made. */
final class InclusionPlanner implements Planner {
    private static final Pattern JSON = Pattern.compile("(?i)\\s*(application/json|[^;]*\\+json)\\s*(;.*)?");

    private final Mount mount;
    private final Resource root;
    private final CompoundBodyReader reader;
    private final Supplier<WriteCoordinator> coordinator;
    /** The route variables that upstream URLs use. They identify a tenant, so they scope idempotency keys. */
    private final List<String> tenant;

    InclusionPlanner(Mount mount, Resource root, Supplier<WriteCoordinator> coordinator) {
        this.mount = mount;
        this.root = root;
        this.reader = new CompoundBodyReader(
                mount.catalog(),
                root,
                WriteFormat.of(mount.route().service(), mount.route().envelope()));
        this.coordinator = coordinator;
        this.tenant = mount.catalog().resources().values().stream()
                .flatMap(resource -> Stream.of(
                                variablesToWrite(resource),
                                resource.finds().stream().map(Lookup::url).flatMap(EntityUrls::routeVariables),
                                resource.includes().stream().flatMap(InclusionPlanner::variablesToSend))
                        .flatMap(names -> names))
                .distinct()
                .sorted()
                .toList();
    }

    private static Stream<String> variablesToWrite(Resource resource) {
        return Stream.concat(
                EntityUrls.routeVariables(EntityUrls.get(resource)), EntityUrls.routeVariables(resource.delete()));
    }

    private static Stream<String> variablesToSend(Resource.Include include) {
        return EntityUrls.routeVariables(requireNonNullElse(include.send(), include.uri()));
    }

    @Override
    public boolean readsBody(Request request) {
        return (request.method().equals("POST") || request.method().equals("PATCH"))
                && JSON.matcher(requireNonNullElse(request.header("Content-Type"), ""))
                        .matches();
    }

    @Override
    public @Nullable Operation plan(Request request) {
        Json body = request.body();
        CompoundBody compoundBody = body == null || !readsBody(request)
                ? null
                : reader.read(body, request.method().equals("PATCH"));
        if (compoundBody == null) {
            return null;
        }
        if (!tenant.isEmpty()) {
            checkVariables(request, compoundBody);
        }
        return new Operation() {
            @Override
            public Plan plan() {
                return Plan.NONE;
            }

            @Override
            public Future<Answer> run(Exchange exchange) {
                return coordinator.get().run(mount, request, compoundBody, tenant, exchange.detach());
            }

            @Override
            public List<String> notes() {
                return order(request, compoundBody);
            }
        };
    }

    /** Rejects a write whose undo would need a route variable that this route does not have. */
    private void checkVariables(Request request, CompoundBody compoundBody) {
        Stream<String> children = compoundBody.children().stream()
                .flatMap(child -> Stream.concat(variablesToWrite(child.resource()), variablesToSend(child.include())));
        Stream.concat(variablesToWrite(root), children)
                .filter(name -> !request.variables().containsKey(name))
                .findFirst()
                .ifPresent(name -> {
                    throw new Problem(
                            502, "The write needs {route." + name + "}, which this route's path does not have");
                });
    }

    private List<String> order(Request request, CompoundBody compoundBody) {
        List<String> calls = new ArrayList<>();
        if (request.method().equals("PATCH")) {
            calls.add("read the " + root.type() + ", and each child that is patched");
        }
        compoundBody.children().stream().filter(IncludedResource::goesFirst).forEach(child -> calls.add(call(child)));
        calls.add(request.method() + " " + mount.route().service() + " " + request.path() + " for the " + root.type());
        compoundBody.children().stream().filter(child -> !child.goesFirst()).forEach(child -> calls.add(call(child)));
        Set<String> open = compoundBody.links().open(child -> child.goesFirst() || child.patched() != null);
        if (!open.isEmpty()) {
            calls.add("PATCH the " + root.type() + " to link " + String.join(", ", open));
        }
        List<String> notes = new ArrayList<>();
        calls.forEach(call -> notes.add("step " + (notes.size() + 1) + ": " + call));
        notes.add("If a step fails, those before it are undone, last first.");
        return notes;
    }

    private static String call(IncludedResource child) {
        String where =
                requireNonNullElse(child.include().send(), child.include().uri());
        String service = child.resource().service().name();
        return child.patched() == null
                ? "POST " + service + " " + where + " for " + child.label()
                : "PATCH " + service + " " + child.resource() + " " + child.patched() + " for " + child.label();
    }
}
