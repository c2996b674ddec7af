package dev.inlay.internal.resolve;

import static java.util.Objects.requireNonNull;

import dev.inlay.internal.load.KeyField;
import dev.inlay.json.Json;
import dev.inlay.json.Key;
import dev.inlay.model.Access;
import dev.inlay.model.Lookup;
import dev.inlay.model.Relation;
import dev.inlay.model.Resource;
import dev.inlay.spi.Mention;
import dev.inlay.spi.Plan;
import dev.inlay.spi.Row;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads one part of a dotted name in each row: it follows a reference, and enters arrays and nested objects. */
final class FieldWalker {
    private record FieldMention(
            Plan.Field step,
            @Nullable Json value,
            @Nullable Key key,
            @Nullable Relation relation,
            Resource resource,
            Resolution resolution,
            Supplier<List<Row>> target)
            implements Mention {
        @Override
        public List<Row> rows() {
            return resolution.visit(target.get());
        }

        @Override
        public boolean sharesValue() {
            return value != null
                    && relation instanceof Relation.Forward forward
                    && forward.reference().split() != null;
        }

        @Override
        public @Nullable Resource patternOwner() {
            if (relation == null) {
                return resource;
            }
            Key written = value == null
                    ? null
                    : sharesValue() ? key : Key.of(resolution.urls().original(value));
            return written == null ? null : resolution.patterns().owner(written);
        }
    }

    private final Resolution resolution;
    private final Access access;
    private final Plan.Field step;
    private final FieldBinding binding;
    private final FieldStats stats;
    /**
     * The step for each declared reference and each resource met so far. It is empty where callers may not take that
     * step.
     */
    private final Map<Object, Optional<RelationStep>> relationSteps = new IdentityHashMap<>(2);

    private final @Nullable Function<Json, RelatedRows> byName;
    private @Nullable List<FieldWalker> inner;

    /** The step that an id-pattern chose last. A key that it already knows needs no pattern again. */
    private @Nullable RelationStep matched;

    FieldWalker(Resolution resolution, Access access, Plan.Field step, String prefix) {
        this.resolution = resolution;
        this.access = access;
        this.step = step;
        this.binding = FieldBinding.of(resolution.catalog(), access, step, prefix);
        this.stats = resolution.stats(step);
        Relation named = binding.named();
        this.byName = named == null
                ? null
                : RelationFollowers.along(resolution, step, named, PlanValidator.through(access, named));
    }

    /** Reads the field in an object: the row itself, or one nested in it. */
    void walk(ResolvedRow row, Json object) {
        Relation named = binding.named();
        if (named != null && byName != null) {
            stats.sawField();
            stats.sawReference();
            Key key = named instanceof Relation.Forward forward
                    ? Key.of(row.json(), forward.reference().from())
                    : null;
            row.mention(
                    new FieldMention(step, null, key, named, named.target(), resolution, byName.apply(row.json())),
                    false);
            return;
        }
        stats.sawRow();
        Json value = object.get(step.name());
        if (value != null) {
            stats.sawField();
            read(row, value);
        } else if (readLiterals(row, object, step.name().toString())) {
            stats.sawField();
            stats.sawReference();
        }
    }

    /** Reads keys that have dots in them, such as {@code @odata.id}, and says whether there was one. */
    private boolean readLiterals(ResolvedRow row, Json object, String start) {
        boolean found = false;
        for (FieldWalker walk : inner()) {
            String name = start + "." + walk.step.name();
            Json value = object.get(name);
            if (value != null) {
                walk.stats.sawField();
                walk.read(row, value);
            }
            found |= value != null;
            found |= walk.readLiterals(row, object, name);
        }
        return found;
    }

    private void read(ResolvedRow row, Json value) {
        if (value.isArray()) {
            value.children().forEach(element -> read(row, element));
        } else if (!value.isNull()) {
            Key key = Key.of(resolution.urls().original(value));
            if (key == null) {
                enter(row, value);
            } else if (key.length() > 0) {
                follow(row, value, key);
            }
        }
    }

    private void enter(ResolvedRow row, Json object) {
        stats.sawValue();
        if (!inner().isEmpty()) {
            stats.sawReference();
            inner().forEach(walk -> walk.walk(row, object));
        }
    }

    private void follow(ResolvedRow row, Json value, Key key) {
        for (int i = 0; i < binding.declared().size(); i++) {
            Relation.Forward declared = binding.declared().get(i);
            if (declared.reference().appliesTo(row.json())) {
                KeyField field = KeyField.of(declared.reference().extensions());
                if (field == KeyField.PLAIN) {
                    followDeclared(row, value, key, declared);
                } else {
                    field.keysIn(key).forEach(each -> followDeclared(row, value, each, declared));
                }
                return;
            }
        }
        stats.sawValue();
        // Patterns match strings only, but a step that knows "7" would know 7 too.
        if (value.isString()) {
            followPattern(row, value, key);
        }
    }

    private void followDeclared(ResolvedRow row, Json value, Key key, Relation.Forward declared) {
        stats.sawValue();
        relationSteps
                .computeIfAbsent(
                        declared,
                        ignored -> relationStep(declared.target(), declared.lookup(), false, access.through(declared)))
                .ifPresent(relationStep -> mention(row, value, key, declared, relationStep, relationStep.target(key)));
    }

    private void followPattern(ResolvedRow row, Json value, Key key) {
        RelationStep relationStep = matched;
        RelationStep.Target target = relationStep == null ? null : relationStep.known(key);
        if (target == null) {
            relationStep = stepTo(resolution.patterns().owner(key));
        }
        if (relationStep != null) {
            matched = relationStep;
            mention(row, value, key, null, relationStep, target != null ? target : relationStep.target(key));
        }
    }

    private @Nullable RelationStep stepTo(@Nullable Resource owner) {
        if (owner == null) {
            return null;
        }
        if (matched != null && matched.resource() == owner) {
            return matched;
        }
        return relationSteps
                .computeIfAbsent(
                        owner,
                        ignored -> relationStep(
                                owner,
                                requireNonNull(owner.lookup(owner.id())),
                                true,
                                access.through(binding.field(), owner)))
                .orElse(null);
    }

    private Optional<RelationStep> relationStep(
            Resource resource, Lookup lookup, boolean byPattern, @Nullable Access there) {
        return there == null
                ? Optional.empty()
                : Optional.of(resolution.stepToEntity(step, resource, lookup, byPattern, there));
    }

    private void mention(
            ResolvedRow row,
            Json value,
            Key key,
            @Nullable Relation relation,
            RelationStep relationStep,
            RelationStep.Target target) {
        stats.sawReference();
        // A plugin gets the key as the caller sees it in the row.
        Key shown = resolution.urls().original(value) == value ? key : Key.of(value);
        row.mention(
                new FieldMention(step, value, shown, relation, relationStep.resource(), resolution, target),
                target.mention());
    }

    private List<FieldWalker> inner() {
        if (inner == null) {
            inner = step.next().steps().stream()
                    .filter(Plan.Field.class::isInstance)
                    .map(next -> new FieldWalker(resolution, access, (Plan.Field) next, binding.field() + "."))
                    .toList();
        }
        return inner;
    }
}
