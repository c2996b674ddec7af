package dev.inlay.gateway.internal.doctor;

import dev.inlay.gateway.internal.discovery.YamlQuoting;
import dev.inlay.internal.config.KeyLines;
import dev.inlay.model.Percent;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Collects and formats the doctor's findings. All output passes through this class, which redacts credentials. */
public final class Report {
    /** Shorter values, such as a language code, are not secrets, and redacting them would hide ordinary words. */
    private static final int SHORTEST_SECRET = 4;

    private static final int LONGEST_WORD = 160;

    /** The severity of a finding. */
    private enum Severity {
        FAULT("fault"),
        WARNING("warning"),
        UNCHECKED("not checked");

        private final String label;

        Severity(String label) {
            this.label = label;
        }
    }

    private record Finding(Severity severity, int line, String text, String fix) {}

    private final Path file;
    private final Consumer<String> progress;
    private final List<String> secrets;
    private final Remedies remedies;
    private final Map<String, Finding> findings = new LinkedHashMap<>();
    private int passed;
    private int faults;
    private int calls;

    Report(Path file, Stream<String> credentials, Remedies remedies, Consumer<String> progress) {
        this.remedies = remedies;
        this.file = file;
        this.progress = progress;
        this.secrets = credentials
                .flatMap(value -> Stream.of(value, value.replaceFirst("^\\S+\\s+", "")))
                .flatMap(value -> Stream.concat(
                        Stream.of(value),
                        Arrays.stream(value.split(";\\s*", -1))
                                .map(cookie -> cookie.replaceFirst("^[\\w.-]+=(?=[^=])", ""))))
                .flatMap(value -> Stream.of(value, Percent.encode(value)))
                .filter(value -> value.length() >= SHORTEST_SECRET)
                .distinct()
                .sorted(Comparator.comparingInt(String::length).reversed())
                .toList();
    }

    Remedies remedies() {
        return remedies;
    }

    /** Whether some finding has one sure remedy. */
    public boolean hasRemedies() {
        return !remedies.all().isEmpty();
    }

    void progress(String text) {
        progress.accept(redact(text));
    }

    void fault(KeyLines at, String text, String fix) {
        faults++;
        add(new Finding(Severity.FAULT, at.line(), text, fix));
    }

    void warning(KeyLines at, String text, String fix) {
        add(new Finding(Severity.WARNING, at.line(), text, fix));
    }

    void unchecked(KeyLines at, String text, String fix) {
        add(new Finding(Severity.UNCHECKED, at.line(), text, fix));
    }

    void ranOutOfCalls(KeyLines at, int maxCalls) {
        unchecked(at, "the rest, since it needs more than " + counted(maxCalls, "call"), "raise --max-calls");
    }

    boolean hasFindingAt(KeyLines at) {
        return findings.values().stream().anyMatch(finding -> finding.line == at.line());
    }

    /** Adds a finding. The same fix for the same line is reported once, however many probes call for it. */
    private void add(Finding finding) {
        findings.putIfAbsent(
                finding.severity + " " + finding.line + " "
                        + (finding.severity == Severity.UNCHECKED ? finding.text : finding.fix),
                finding);
    }

    /** Runs a check, which returns whether it reached a result. It passes if it did, and reported no fault. */
    boolean check(BooleanSupplier check) {
        int before = faults;
        boolean valid = check.getAsBoolean() && faults == before;
        passed += valid ? 1 : 0;
        return valid;
    }

    /** Runs some checks, and returns whether they reported a fault. */
    boolean findsFault(Runnable checks) {
        int before = faults;
        checks.run();
        return faults > before;
    }

    void countCalls(int more) {
        calls += more;
    }

    int calls() {
        return calls;
    }

    private long count(Severity severity) {
        return findings.values().stream()
                .filter(finding -> finding.severity == severity)
                .count();
    }

    /** Whether no fault was found. A run that could check nothing does not count as healthy. */
    public boolean isHealthy() {
        return faults == 0 && (passed > 0 || count(Severity.UNCHECKED) == 0);
    }

    /** The findings, the gravest first, and a last line that sums them up. */
    public String text() {
        StringBuilder text = new StringBuilder();
        Map<String, List<Finding>> alike = findings.values().stream()
                .sorted(Comparator.comparing(Finding::severity).thenComparingInt(Finding::line))
                .collect(Collectors.groupingBy(
                        finding -> finding.severity + finding.text + finding.fix,
                        LinkedHashMap::new,
                        Collectors.toList()));
        for (List<Finding> same : alike.values()) {
            Finding finding = same.get(0);
            String others = same.stream()
                    .skip(1)
                    .map(other -> Integer.toString(other.line))
                    .collect(Collectors.joining(", "));
            text.append("%s:%d: %s: %s%s\n"
                    .formatted(
                            file,
                            finding.line,
                            finding.severity.label,
                            redact(finding.text),
                            others.isEmpty() ? "" : " (also at " + others + ")"));
            if (!finding.fix.isEmpty()) {
                text.append("    ").append(redact(finding.fix)).append('\n');
            }
        }
        return text.append("%s, %s, %d passed, %d not checked, in %s%s\n"
                        .formatted(
                                counted(count(Severity.FAULT), "fault"),
                                counted(count(Severity.WARNING), "warning"),
                                passed,
                                count(Severity.UNCHECKED),
                                counted(calls, "call"),
                                faults == 0 && !isHealthy() ? ": nothing could be checked" : ""))
                .toString();
    }

    static String counted(long number, String noun) {
        return number + " " + noun + (number == 1 ? "" : "s");
    }

    /** Redacts secrets, and only then shortens long words, because a shortened secret would not be recognized. */
    private String redact(String text) {
        return YamlQuoting.oneLine(masked(text)).replaceAll("(\\S{" + LONGEST_WORD + "})\\S+", "$1...");
    }

    /** A text without the credentials in it, and otherwise as it is. */
    String masked(String text) {
        String shown = text;
        for (String secret : secrets) {
            shown = shown.replace(secret, "***");
        }
        return shown;
    }
}
