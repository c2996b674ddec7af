package dev.inlay.gateway;

import static com.tngtech.archunit.base.DescribedPredicate.alwaysTrue;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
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
    private static final List<String> PLUGINS = Stream.of("embed", "include", "expand", "select", "inclusion")
            .map(name -> "dev.inlay." + name + "..")
            .toList();

    @Test
    void packagesHaveNoCycles() {
        // The request context still dispatches, and so reaches the packages above it.
        slices().matching("dev.(**)")
                .should()
                .beFreeOfCycles()
                .ignoreDependency(
                        resideInAPackage("..internal.request.."),
                        resideInAnyPackage("..internal.engine..", "..internal.compose..", "..internal.proxy.."))
                .ignoreDependency(alwaysTrue(), resideInAPackage("..internal.engine.."))
                .check(CODE);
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
