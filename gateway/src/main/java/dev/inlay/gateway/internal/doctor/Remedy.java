package dev.inlay.gateway.internal.doctor;

import static dev.inlay.gateway.internal.editor.YamlEditor.below;

import dev.inlay.gateway.internal.editor.YamlEditor;
import dev.inlay.model.Catalog;
import dev.inlay.model.Relation;
import dev.inlay.model.Resource;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** A change to the routes file that is the one sure remedy of a finding. Its text says what it does. */
sealed interface Remedy {
    /**
     * Returns the file with the change.
     *
     * @throws YamlEditor.Refused if the file is written so that the change cannot be made safely
     */
    YamlEditor applyTo(YamlEditor file, Catalog catalog);

    /** The line of the finding. */
    int line();

    /**
     * Sets a key.
     *
     * @param places the maps that could have it, the best first. One that others share through an anchor is passed over
     */
    record Setting(int line, List<List<String>> places, String key, String value) implements Remedy {
        @Override
        public YamlEditor applyTo(YamlEditor file, Catalog catalog) {
            for (List<String> place : places.subList(0, places.size() - 1)) {
                try {
                    return file.set(place, key, value);
                } catch (YamlEditor.Refused refused) {
                    if (!refused.isShared()) {
                        throw refused;
                    }
                }
            }
            return file.set(places.get(places.size() - 1), key, value);
        }

        @Override
        public String toString() {
            return "set '" + key + ": " + value + "'";
        }
    }

    /**
     * Corrects a field's name wherever a resource joins by it, since a reference finds its lookups by that name: in its
     * {@code id}, its {@code find}s, its references and links, and the {@code key} of references to it.
     */
    record Respelling(int line, String resource, String wrong, String right) implements Remedy {
        @Override
        public YamlEditor applyTo(YamlEditor file, Catalog catalog) {
            List<String> own = List.of("resources", resource);
            YamlEditor edited = file.change(below(own, "id"), this::field);
            for (String fields : file.keys(below(own, "find"))) {
                edited = edited.rename(below(own, "find", fields), fields(fields));
            }
            for (String name : file.keys(below(own, "references"))) {
                edited = edited.change(below(own, "references", name, "from"), this::field);
            }
            for (String name : file.keys(below(own, "links"))) {
                edited = edited.change(below(own, "links", name, "url"), this::variables);
            }
            for (Resource holder : catalog.resources().values()) {
                for (Relation relation : catalog.relationsOf(holder)) {
                    if (relation instanceof Relation.Forward forward
                            && forward.target().name().equals(resource)) {
                        edited = edited.change(
                                List.of("resources", holder.name(), "references", forward.name(), "key"), this::field);
                    }
                }
            }
            return edited;
        }

        private String field(String name) {
            return name.equals(wrong) ? right : name;
        }

        private String fields(String names) {
            return Arrays.stream(names.split(",", -1))
                    .map(name -> name.strip().equals(wrong) ? name.replace(wrong, right) : name)
                    .collect(Collectors.joining(","));
        }

        /** In {@code {?name}} the name is also the parameter's, so only the other forms change. */
        private String variables(String url) {
            return url.replaceAll(
                    "(?<!\\$)(\\{[+/]?)" + Pattern.quote(wrong) + "}", "$1" + Matcher.quoteReplacement(right) + "}");
        }

        @Override
        public String toString() {
            return "write '" + right + "' for '" + wrong + "'";
        }
    }
}
