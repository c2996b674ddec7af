package dev.inlay.gateway.internal.learn;

import dev.inlay.gateway.internal.discovery.Draft;
import dev.inlay.gateway.internal.discovery.Guess;
import dev.inlay.gateway.internal.discovery.YamlQuoting;
import io.vertx.core.MultiMap;
import java.io.IOException;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/**
 * Drafts a routes file from what running services, or a recording of them, respond. The steps are ordered by their
 * worth, so that a run that reaches its limit of calls has spent them on what matters most.
 */
public final class Learner {
    /**
     * What the user chose.
     *
     * @param headers what every call carries
     * @param probed the origins of a recording that may be called
     * @param progress takes each line of progress
     * @param pause waits out a 429
     */
    public record Options(
            MultiMap headers, List<String> probed, int maxCalls, Consumer<String> progress, Consumer<Duration> pause) {}

    private final Options options;
    private final Set<String> warnings = new LinkedHashSet<>();
    private final Inventory inventory = new Inventory();
    private final Recording recording = new Recording();

    public Learner(Options options) {
        this.options = options;
    }

    /**
     * Learns from URLs and HAR files. It blocks.
     *
     * @throws Draft.Failure if a source cannot be read, or shows no list
     */
    public Draft learn(List<String> sources) throws IOException {
        List<Address> urls =
                sources.stream().filter(Learner::isUrl).map(Learner::address).toList();
        List<String> files = sources.stream().filter(source -> !isUrl(source)).toList();
        Set<String> probed = options.probed.stream().map(Learner::origin).collect(Collectors.toSet());
        files.forEach(recording::read);
        Set<String> origins = new HashSet<>(probed);
        urls.forEach(url -> origins.add(url.origin()));
        try (Prober prober = new Prober(origins, options, warnings)) {
            for (Address url : urls) {
                options.progress.accept("Reading " + url);
                new UrlSources(prober, inventory, warnings).read(url);
            }
            new RecordedSources(recording, prober, inventory, warnings).read();
            if (inventory.services().isEmpty()) {
                throw new Draft.Failure(
                        String.join(", ", files),
                        warnings.isEmpty()
                                ? "no GET in it has a JSON list or row as its response; save the recording with its content"
                                : warnings.iterator().next());
            }
            probed.stream()
                    .filter(origin -> inventory.services().stream().noneMatch(service -> service.origin.equals(origin)))
                    .forEach(origin -> warnings.add("--probe " + origin + " is the origin of no list in the sources"));
            probe(prober);
        }
        inventory.services().forEach(service -> service.forwardHeaders.addAll(options.headers.names()));
        return Draft.checked(
                new LearnedDraftWriter(inventory).write(),
                warnings.stream().map(YamlQuoting::oneLine).toList());
    }

    /** Three requests that show what the draft can do, as {@code curl} commands without any credential. */
    public List<String> examples() {
        return new SuggestedRequests(inventory).commands();
    }

    private static boolean isUrl(String source) {
        return source.matches("(?is)https?://.*");
    }

    private static Address address(String url) {
        Address address = Address.parse(url);
        if (address == null) {
            throw new Draft.Failure(
                    url.replaceFirst("(?s)//.*@", "//").replaceFirst("(?s)\\?.*", ""),
                    "it must be a URL with a host, and without a user name; give credentials with -H");
        }
        return address;
    }

    private static String origin(String flag) {
        Address address = Address.parse(flag);
        if (address == null || !address.target().equals("/")) {
            throw new Draft.Failure("--probe", "it needs an origin, such as http://shop:7002, without a path");
        }
        return address.origin();
    }

    private void probe(Prober prober) {
        List<LearnedResource> resources = inventory.resources();
        step(prober, "paging and rows", this::readList);
        PathKeys keys = new PathKeys(resources.stream().flatMap(resource -> resource.rows.stream()));
        step(prober, "references", resource -> {
            new ReferenceFinder(resource, resources, recording, keys).find();
            new LinkFinder(resource, resources).find();
        });
        step(prober, "filters", this::findFilters);
        step(prober, "batch sizes", this::limitBatches);
        resources.forEach(this::addIdPattern);
        options.progress.accept("Made " + prober.calls() + (prober.calls() == 1 ? " call" : " calls"));
    }

    private void step(Prober prober, String what, Consumer<LearnedResource> step) {
        for (LearnedResource resource : inventory.resources()) {
            if (resource.isLive() && prober.calls() < options.maxCalls) {
                options.progress.accept(
                        "Probing the " + what + " of " + resource.name + " (" + prober.calls() + " calls so far)");
            }
            step.accept(resource);
        }
    }

    private void readList(LearnedResource resource) {
        resource.id = IdFields.of(resource);
        if (resource.hasList()) {
            new ListProbe(resource).learn();
            resource.id = IdFields.of(resource);
        }
        new GetProbe(resource).learn();
        if (resource.rows.isEmpty()) {
            warnings.add(resource.address + " has no rows, so little could be learned of " + resource.name);
        }
    }

    private void findFilters(LearnedResource resource) {
        if (resource.id != null) {
            new FindProbe(resource, resource.id, recording).byOwnKey();
        }
        resource.references.values().stream()
                .filter(reference -> reference.doubt().isEmpty())
                .forEach(reference -> new FindProbe(resource, reference.from(), recording).byReference(reference));
    }

    private void limitBatches(LearnedResource resource) {
        resource.finds.replaceAll((field, find) -> {
            KeyReader reader = resource.references.values().stream()
                    .map(LearnedResource.Reference::from)
                    .filter(from -> from.path().equals(field))
                    .findFirst()
                    .orElse(resource.keyReader(field));
            return resource.isLive() && find.isBatch() ? new BatchLimitProbe(resource, reader, find).limited() : find;
        });
    }

    /** A pattern makes a reference of every string that matches, so it must match no other resource's ids. */
    private void addIdPattern(LearnedResource resource) {
        KeyReader id = resource.id;
        if (id == null || resource.idPattern != null || resource.lookup(id.path()) == null) {
            return;
        }
        if (id.url() != null) {
            resource.idPattern = new Guess(YamlQuoting.value(id.url().pattern()), "a row's URL ends in its key");
            return;
        }
        IdFields.prefixPattern(id.in(resource.rows)).ifPresent(pattern -> {
            String shared = inventory.resources().stream()
                    .filter(other -> other != resource && other.id != null)
                    .filter(other -> other.identities(other.rows).stream().anyMatch(key -> key.matches(pattern)))
                    .map(other -> "ids of " + other.name + " match it too")
                    .findFirst()
                    .orElse("");
            resource.idPattern = new Guess(YamlQuoting.value(pattern), "every id has this prefix", shared);
        });
    }
}
