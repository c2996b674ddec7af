package dev.inlay.internal.resolve;

import static java.util.Objects.requireNonNullElse;

import dev.inlay.internal.load.Caller;
import dev.inlay.internal.load.KeyField;
import dev.inlay.internal.load.LinkUrls;
import dev.inlay.internal.resolve.RelationStep.Target;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.json.Key;
import dev.inlay.model.Access;
import dev.inlay.model.Lookup;
import dev.inlay.model.Reference;
import dev.inlay.model.Relation;
import dev.inlay.model.Template;
import dev.inlay.spi.Plan;
import dev.inlay.spi.Row;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** For each kind of relationship, makes the function that reads a row's keys and gives them to a {@link RelationStep}. */
final class RelationFollowers {
    private static final RelatedRows NO_ROWS = List::of;

    private RelationFollowers() {}

    /** From a row to its rows along a relationship, which are there once their level is fetched. */
    static Function<Json, RelatedRows> along(Resolution resolution, Plan.Step step, Relation relation, Access there) {
        Function<Json, RelatedRows> follow = alongOriginal(resolution, step, relation, there);
        return row -> follow.apply(resolution.urls().original(row));
    }

    /** The same, from a row as its service wrote it. */
    private static Function<Json, RelatedRows> alongOriginal(
            Resolution resolution, Plan.Step step, Relation relation, Access there) {
        if (relation instanceof Relation.Forward forward) {
            RelationStep relationStep =
                    RelationStep.toEntity(resolution, step, forward.target(), forward.lookup(), there);
            KeyField field = KeyField.of(forward.reference().extensions());
            return row -> forward(resolution, relationStep, row, forward.reference(), field);
        }
        if (relation instanceof Relation.Junction junction) {
            Function<Json, RelatedRows> out = along(resolution, step, junction.out(), there);
            Function<Json, RelatedRows> in =
                    backward(resolution, step, junction.in(), new JunctionExit(junction.out(), out, there));
            return row -> {
                RelatedRows between = in.apply(row);
                return new RelatedRows.Joined(
                        () -> flatten(between.get(), each -> each.related(junction.out())),
                        () -> between.isPartial()
                                || between.get().stream().anyMatch(each -> each.isPartial(junction.out())));
            };
        }
        PlanNode onward = new PlanNode(resolution, there, step.next());
        if (relation instanceof Relation.Link link) {
            RelationStep relationStep =
                    new RelationStep(resolution, step, link.target(), link.lookup(), link.many(), null, onward);
            UnaryOperator<String> own = resolution.isTop(step)
                    ? url -> resolution.urls().ownUrl(link.target().service(), url)
                    : UnaryOperator.identity();
            return row -> follow(relationStep, url(link, row, resolution.caller(), own));
        }
        return backward(resolution, step, (Relation.Backward) relation, onward);
    }

    private static Function<Json, RelatedRows> backward(
            Resolution resolution, Plan.Step step, Relation.Backward relation, Consumer<ResolvedRow> onward) {
        Lookup count = StepLookups.count(step);
        RelationStep relationStep = new RelationStep(
                resolution,
                step,
                relation.target(),
                count == null ? relation.lookup() : count,
                relation.many(),
                relation.reference(),
                onward);
        KeyField field = KeyField.of(relation.reference().extensions());
        return row -> {
            Key key = Key.of(row, relation.reference().key());
            RelatedRows rows = follow(relationStep, key == null || field.isNone(key) ? null : key);
            return count != null && rows instanceof Target target ? new RelatedRows.Counted(target) : rows;
        };
    }

    private static RelatedRows follow(RelationStep step, @Nullable Key key) {
        return key == null ? NO_ROWS : step.target(key);
    }

    private static RelatedRows forward(
            Resolution resolution, RelationStep step, Json row, Reference reference, KeyField field) {
        if (!reference.appliesTo(row)) {
            return NO_ROWS;
        }
        List<Key> keys = field.keysIn(row, reference.from());
        if (keys.size() <= 1 || !reference.many()) {
            return keys.isEmpty() ? NO_ROWS : step.target(keys.get(0));
        }
        List<Target> each = keys.stream().map(step::target).toList();
        if (resolution.isWalking()) {
            resolution.charge(Integer.BYTES * each.size());
        }
        return new RelatedRows.Joined(
                () -> flatten(each, Target::get), () -> each.stream().anyMatch(Target::isPartial));
    }

    private static <T> List<Row> flatten(List<T> items, Function<T, List<Row>> rows) {
        List<Row> all = new ArrayList<>(items.size());
        items.forEach(item -> all.addAll(rows.apply(item)));
        return all;
    }

    /** A link's key is its URL, so parents with the same URL share a call. */
    private static @Nullable Key url(Relation.Link link, Json row, Caller caller, UnaryOperator<String> own) {
        Template.Values values = variable -> {
            JsonPath path = link.variables().get(variable.name());
            if (path == null) {
                // The loader refuses the call if the route lacks the variable.
                return List.of(requireNonNullElse(caller.variable(variable), "-"));
            }
            return KeyField.PLAIN.keysIn(row, List.of(path)).stream()
                    .map(Key::text)
                    .toList();
        };
        Template template = link.lookup().url();
        String url = LinkUrls.expand(template, values);
        return url == null ? null : Key.of(template.isWholeUrl() ? own.apply(url) : url);
    }
}
