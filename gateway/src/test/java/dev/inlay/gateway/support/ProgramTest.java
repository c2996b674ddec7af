package dev.inlay.gateway.support;

import static com.tngtech.archunit.core.domain.JavaCall.Predicates.target;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.type;
import static com.tngtech.archunit.core.domain.properties.HasName.Predicates.name;
import static com.tngtech.archunit.core.domain.properties.HasOwner.Predicates.With.owner;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Keeps {@code scripts/test} passing on a machine that has only a JDK and Maven. */
class ProgramTest {
    @TempDir
    Path folder;

    @Test
    void anUnmarkedTestCannotStartAProgramEvenIfItIsInstalled() {
        assertThatThrownBy(() -> Program.find("sh")).hasMessageContaining("@NeedsPrograms");
        assertThatThrownBy(() -> new Program(folder, Map.of(), List.of("/bin/sh", "-c", "true")))
                .hasMessageContaining("@NeedsPrograms");
    }

    @Test
    @NeedsPrograms
    void aMarkedTestCan() {
        assertThat(Program.start(folder, "sh", "-c", "echo started").succeed()).isEqualTo("started\n");
    }

    @Test
    void testsStartProcessesThroughProgramAlone() {
        noClasses()
                .that()
                .doNotBelongToAnyOf(Program.class, ProgramTest.class)
                .should()
                .dependOnClassesThat(type(ProcessBuilder.class))
                .orShould()
                .callMethodWhere(target(owner(type(Runtime.class))).and(target(name("exec"))))
                .check(new ClassFileImporter()
                        .importUrl(Program.class
                                .getProtectionDomain()
                                .getCodeSource()
                                .getLocation()));
    }
}
