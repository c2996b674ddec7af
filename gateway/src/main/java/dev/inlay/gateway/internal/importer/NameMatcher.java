package dev.inlay.gateway.internal.importer;

import dev.inlay.gateway.internal.discovery.NameWords;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds the resources that a field's name or description points at, such as {@code depots} for {@code backup_depot}. */
final class NameMatcher {
    private static final String PEOPLE = "owner|author|creator|assignee|reporter|sender|recipient|manager|reviewer"
            + "|approver|requester|requestor|editor|updater|submitter|uploader|inviter|assigner|supervisor";
    private static final Pattern PERSON = Pattern.compile("(?:last|primary|current|original|default)?(?:" + PEOPLE
            + "|[a-z]+edby|assignedto|member|follower|watcher)(?:user)?");
    /** Words that say what a reference is for, and leave its kind as it is. */
    private static final Pattern ROLE = Pattern.compile(PEOPLE
            + "|parent|child|root|by|to|from|of|into|default|primary|secondary|main|source|target|destination|origin"
            + "|original|current|previous|next|first|last|latest|new|home|base|backup|active|fk|.{3,}(?:ed|ing)");
    /** Words that mark the ID which another system has for something. */
    private static final Pattern FOREIGN = Pattern.compile(
            "external|ext|remote|legacy|foreign|party|upstream|imported|custom|client|vendor|provider|partner|merchant"
                    + "|processor|gateway|crm|erp|sso|ldap|oauth|saml|stripe|paypal|plaid|google|facebook|twitter|apple"
                    + "|github|slack|salesforce|aws|amazon|azure|microsoft|shopify|quickbooks|zendesk|hubspot|jira");
    /** Nouns that mean something else with each word before them: a bank account is not one of /accounts. */
    private static final Pattern GENERIC = Pattern.compile(
            "type|status|state|key|item|code|version|line|entry|value|option|setting|record|object|resource|request"
                    + "|session|token|account|transaction|message|event|client|application|app|profile|rate|rule");

    /** After the name of a thing, these mean its person: an account_manager is no account. */
    private static final Pattern OF_A_THING =
            Pattern.compile("owner|manager|creator|author|editor|supervisor|reviewer|approver");

    private static final Pattern PERSON_KIND =
            Pattern.compile(".*(user|admin|member|employee|agent|person|contact|customer|staff)");
    private static final Pattern ANY_KIND =
            Pattern.compile("source|target|owner|object|item|entity|resource|subject|record");
    private static final Pattern CLASSIFIES = Pattern.compile("type|status|state|category|group|stage|role|template");
    /** The rows of these are attached to many kinds of parent. */
    private static final Pattern ATTACHED =
            Pattern.compile(".*(note|attachment|file|activity|event|log|document|item)");

    private final List<DraftResource> targets;
    private final Map<String, List<DraftResource>> byStem = new HashMap<>();

    /** The names of resources that have no lookup, so that a bundle_recipient is not taken for a bundle. */
    private final Set<String> onlyListed = new HashSet<>();

    NameMatcher(List<DraftResource> targets, List<DraftResource> all) {
        this.targets = targets;
        all.stream()
                .filter(resource ->
                        !targets.contains(resource) && resource.scope().isEmpty())
                .forEach(resource -> onlyListed.addAll(resource.stems));
        for (DraftResource target : targets) {
            target.stems.forEach(stem ->
                    byStem.computeIfAbsent(stem, first -> new ArrayList<>()).add(target));
        }
    }

    List<DraftResource> named(String stem) {
        return byStem.getOrDefault(stem, List.of());
    }

    /**
     * Matches the words of a field's name, less any such as "id". The strongest evidence wins.
     *
     * @param fits whether the field could hold a key of a resource
     */
    Optional<Match> match(RowField field, List<String> noun, Predicate<DraftResource> fits) {
        if (noun.isEmpty()) {
            return Optional.empty();
        }
        Search search = new Search(field, noun, fits);
        return search.whole()
                .or(() -> onlyListed.contains(NameWords.stem(noun)) ? Optional.empty() : search.inPart())
                .map(match -> match.doubting(search.otherKinds(match)));
    }

    /** Whether a name is nothing but a resource's name, after any words that give its role. */
    boolean isPlain(List<String> noun, DraftResource target) {
        int roles = 0;
        while (roles < noun.size()
                && !target.stems.contains(NameWords.stem(noun.subList(roles, noun.size())))
                && ROLE.matcher(noun.get(roles)).matches()) {
            roles++;
        }
        String rest = NameWords.stem(noun.subList(roles, noun.size()));
        return roles == noun.size()
                || target.stems.stream().anyMatch(stem -> stem.endsWith(rest))
                || PERSON.matcher(NameWords.stem(noun)).matches();
    }

    /** Whether more than a tolerated number of an enum's values are names of resources that did not match. */
    private boolean namesOtherKinds(List<String> values, Match match, int tolerated) {
        return values.stream()
                        .map(value -> named(NameWords.stem(value)))
                        .filter(others -> !others.isEmpty() && Collections.disjoint(others, match.targets()))
                        .count()
                > tolerated;
    }

    /** The rules, applied to one field. */
    private final class Search {
        private final RowField field;
        private final DraftResource holder;
        private final List<String> noun;
        private final String stem;
        private final Predicate<DraftResource> fits;
        private final String evidence;
        private final Description description;

        Search(RowField field, List<String> noun, Predicate<DraftResource> fits) {
            this.field = field;
            this.holder = field.holder();
            this.noun = noun;
            this.stem = NameWords.stem(noun);
            this.fits = fits;
            this.evidence = "the name " + field.name();
            this.description = field.description();
        }

        private List<DraftResource> fitting(String name) {
            return named(name).stream().filter(fits).toList();
        }

        /** The name is the resource's, or is so after the holder's: a deal's stage is one of the deal_stages. */
        Optional<Match> whole() {
            List<DraftResource> plain = fitting(stem);
            List<DraftResource> qualified = (field.isNested()
                            ? Stream.of(NameWords.stem(field.ownerName()))
                            : holder.stems.stream())
                    .flatMap(own -> fitting(own + stem).stream())
                    .distinct()
                    .toList();
            boolean prefersQualified = plain.isEmpty()
                    || (!qualified.isEmpty() && CLASSIFIES.matcher(stem).matches());
            return prefersQualified
                    ? Match.of(qualified, evidence, "")
                    : Match.of(
                            plain,
                            evidence,
                            plain.stream().allMatch(this::isUnrelated) ? "the name is too general" : "");
        }

        /** Whether a general name such as request_id is far from a resource such as /manifests/requests. */
        private boolean isUnrelated(DraftResource target) {
            List<String> before = new ArrayList<>(target.origin.endpoint().lastNouns());
            before.remove(target.origin.endpoint().noun());
            return GENERIC.matcher(stem).matches()
                    && !DraftResource.schemaStem(target.row()).equals(stem)
                    && !NameWords.stem(description.subject()).equals(stem)
                    && before.stream()
                            .anyMatch(word -> !named(NameWords.stem(word)).isEmpty()
                                    && !holder.origin.endpoint().nouns().contains(word));
        }

        /** The rules for a name that is not, as a whole, that of a resource. */
        Optional<Match> inPart() {
            Optional<Match> role = withRole();
            Optional<Match> described = described();
            return role.filter(match -> match.doubt().isEmpty())
                    .map(match -> described.isPresent()
                                    && Collections.disjoint(
                                            match.targets(), described.get().targets())
                            ? match.doubting("its description names "
                                    + described.get().targets().get(0).name)
                            : match)
                    .or(() -> described)
                    .or(() -> role)
                    .or(this::parent)
                    .or(this::person)
                    .or(this::shortened)
                    .map(match -> match.doubting(foreign()));
        }

        /** Its description says "the ID of the order". */
        Optional<Match> described() {
            List<String> subject = description.subject();
            for (int skipped = 0; skipped < subject.size(); skipped++) {
                List<String> rest = subject.subList(skipped, subject.size());
                List<DraftResource> found = fitting(NameWords.stem(rest)).stream()
                        .filter(target -> !target.keyOfKind("id").isEmpty())
                        .toList();
                if (!found.isEmpty()) {
                    // "The ID of the order", on an order, is mostly a second ID of the same row.
                    boolean own = found.stream().anyMatch(holder::isSameKind)
                            && noun.stream().noneMatch(this::isRole);
                    return own || !qualifier(subject.subList(0, skipped), rest).isEmpty()
                            ? Optional.empty()
                            : Match.of(found, "the description of " + field.name(), "");
                }
            }
            return Optional.empty();
        }

        /** A role stands before the resource's name, after it, or both, as in admin_assignee. */
        Optional<Match> withRole() {
            for (int end = noun.size(); end > 0 && (end == noun.size() || isRole(noun.get(end))); end--) {
                for (int start = 0; start < end; start++) {
                    List<String> middle = noun.subList(start, end);
                    List<DraftResource> found = fitting(NameWords.stem(middle));
                    if (found.isEmpty()
                            && start > 0
                            && noun.subList(0, start).stream().allMatch(this::isRole)) {
                        found = related(NameWords.stem(middle)).stream()
                                .filter(target -> target != holder)
                                .toList();
                    }
                    boolean itsPerson = end < noun.size()
                            && OF_A_THING
                                    .matcher(NameWords.singular(noun.get(end)))
                                    .matches()
                            && !PERSON_KIND.matcher(NameWords.stem(middle)).matches();
                    if (!found.isEmpty() && !itsPerson) {
                        boolean own = found.stream().anyMatch(holder::isSameKind)
                                && !field.value().isObject()
                                && !field.schema().isArray()
                                && start > 0
                                && !isRole(noun.get(start - 1));
                        return Match.of(
                                found,
                                evidence,
                                own
                                        ? "it may be another ID of the same row"
                                        : qualifier(noun.subList(0, start), middle));
                    }
                }
            }
            return Optional.empty();
        }

        private boolean isRole(String word) {
            return ROLE.matcher(NameWords.singular(word)).matches();
        }

        private String qualifier(List<String> before, List<String> name) {
            return !before.isEmpty()
                            && !isRole(before.get(before.size() - 1))
                            && GENERIC.matcher(NameWords.stem(name)).matches()
                    ? "only the end of the name matches"
                    : "";
        }

        Optional<Match> parent() {
            return stem.matches("parent|child") && !field.isNested() && targets.contains(holder) && fits.test(holder)
                    ? Match.of(
                            List.of(holder),
                            evidence,
                            holder.stems.stream().anyMatch(ATTACHED.asMatchPredicate())
                                    ? "a " + stem + " may be of another kind"
                                    : "")
                    : Optional.empty();
        }

        /** A name such as created_by means a user, where the document has users of its own. */
        Optional<Match> person() {
            // On a template, template_owner is an owner.
            List<String> rest = noun.stream().dropWhile(holder.words::contains).toList();
            if (!PERSON.matcher(stem).matches()
                    && !PERSON.matcher(NameWords.stem(rest)).matches()) {
                return Optional.empty();
            }
            List<DraftResource> users = fitting("user");
            boolean sure =
                    users.stream().anyMatch(user -> user.api == holder.api) && !stem.matches(".*(sender|recipient)");
            return Match.of(users, evidence, sure ? "" : "it only suggests a person");
        }

        /** The name is the end of a resource's, as category is of time_categories on one of the time_entries. */
        Optional<Match> shortened() {
            List<DraftResource> found = endingIn(stem);
            // An object with an ID is surely a reference to something, so less evidence will do.
            boolean sure = field.value().isObject() && !ANY_KIND.matcher(stem).matches();
            return Match.of(related(stem), evidence, "")
                    .or(() -> found.size() == 1
                            ? Match.of(found, evidence, sure ? "" : "it is only the end of the resource's name")
                            : Optional.empty());
        }

        private List<DraftResource> endingIn(String ending) {
            return targets.stream()
                    .filter(target -> target.api == holder.api
                            && !target.leadingWords(ending).isEmpty())
                    .filter(fits)
                    .toList();
        }

        /** The resources whose name ends so, after words that the holder's name or the description has. */
        private List<DraftResource> related(String ending) {
            return endingIn(ending).stream()
                    .filter(target -> target.leadingWords(ending).stream()
                            .allMatch(word -> holder.words.contains(word) || description.mentions(word)))
                    .toList();
        }

        String foreign() {
            return description.saysForeign()
                            || noun.stream()
                                    .limit(Math.max(1, noun.size() - 1))
                                    .anyMatch(word -> FOREIGN.matcher(word).matches()
                                            && !holder.api.name.contains(word)
                                            && named(word).isEmpty())
                    ? "it may be an ID of another system"
                    : "";
        }

        /** A field such as owner_type beside owner_id may choose among resources, or only describe the one. */
        String otherKinds(Match match) {
            MergedSchema stated = field.value().fields().get("type");
            MergedSchema own = match.targets().get(0).row().fields().get("type");
            if (stated != null
                    && (own == null || !own.allowedValues().containsAll(stated.allowedValues()))
                    && namesOtherKinds(stated.allowedValues(), match, 0)) {
                return "its type may be another; see 'when'";
            }
            for (Map.Entry<String, MergedSchema> other : field.owner().fields().entrySet()) {
                String name = NameWords.stem(other.getKey());
                if (name.equals(stem + "type") || name.equals(stem + "kind")) {
                    List<String> values = other.getValue().allowedValues();
                    boolean describes = values.isEmpty()
                            ? !named(stem).isEmpty() && !ANY_KIND.matcher(stem).matches()
                            : named(stem).isEmpty()
                                    ? match.targets()
                                            .get(0)
                                            .stems
                                            .containsAll(values.stream()
                                                    .map(NameWords::stem)
                                                    .toList())
                                    : !namesOtherKinds(values, match, values.size() / 3);
                    if (!describes) {
                        return other.getKey() + " may say what it points at; see 'when'";
                    }
                }
            }
            return "";
        }
    }
}
