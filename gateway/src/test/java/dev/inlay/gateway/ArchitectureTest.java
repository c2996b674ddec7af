package dev.inlay.gateway;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses CODE = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.inlay");
    /** The engine's packages. Each may use only those after it. */
    private static final List<String> ENGINE_ORDER = List.of(
            "engine",
            "compose",
            "proxy",
            "request",
            "routing",
            "config",
            "resolve",
            "load",
            "paging",
            "identity",
            "cache",
            "upstream",
            "observe",
            "download",
            "http",
            "limits",
            "vertx");

    private static final List<String> PLUGINS = Stream.of("embed", "include", "expand", "select", "inclusion")
            .map(name -> "dev.inlay." + name + "..")
            .toList();

    @Test
    void packagesHaveNoCycles() {
        slices().matching("dev.(**)").should().beFreeOfCycles().check(CODE);
    }

    @Test
    void everyEnginePackageHasAPlaceInTheOrder() {
        classes()
                .that()
                .resideInAPackage("dev.inlay.internal..")
                .should()
                .resideInAnyPackage(packages(ENGINE_ORDER))
                .check(CODE);
    }

    @Test
    void theEnginesImportsPointDownTheOrder() {
        for (int i = 1; i < ENGINE_ORDER.size(); i++) {
            noClasses()
                    .that()
                    .resideInAnyPackage(packages(ENGINE_ORDER.subList(i, i + 1)))
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(packages(ENGINE_ORDER.subList(0, i)))
                    .check(CODE);
        }
    }

    @Test
    void onePackageUsesTheInternalsOfVertx() {
        noClasses()
                .that()
                .resideOutsideOfPackage("dev.inlay.internal.vertx")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("io.vertx..internal..", "io.vertx..impl..")
                .check(CODE);
    }

    private static String[] packages(List<String> names) {
        return names.stream().map(name -> "dev.inlay.internal." + name + "..").toArray(String[]::new);
    }

    @Test
    void aPluginUsesThePublicApiAlone() {
        for (String plugin : PLUGINS) {
            Stream<String> others = PLUGINS.stream().filter(other -> !other.equals(plugin));
            noClasses()
                    .that()
                    .resideInAPackage(plugin)
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(Stream.concat(others, Stream.of("dev.inlay.internal..", "dev.inlay.gateway.."))
                            .toArray(String[]::new))
                    .check(CODE);
        }
    }

    @Test
    void nothingNamesABuiltInPlugin() {
        String[] plugins = PLUGINS.toArray(String[]::new);
        noClasses()
                .that()
                .resideOutsideOfPackages(plugins)
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(plugins)
                .check(CODE);
    }

    @Test
    void jsonAndModelKnowNothingOfHttp() {
        noClasses()
                .that()
                .resideInAnyPackage("dev.inlay.json..", "dev.inlay.model..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("io.vertx..", "io.netty..", "java.net..", "dev.inlay.spi..", "dev.inlay.internal..")
                .check(CODE);
    }
}
