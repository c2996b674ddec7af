package dev.inlay.gateway.support;

import java.lang.annotation.ElementType;
import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * Marks a test, or a class of tests, that starts a program which is not part of the JDK. Only
 * {@code scripts/test --all} runs it, after {@code scripts/setup} has installed the program. {@link Program} refuses to
 * start such a program for a test without this mark. Mark the class if a field or a set-up method starts it.
 */
@Target({ElementType.TYPE, ElementType.METHOD})
@Retention(RetentionPolicy.RUNTIME)
@Inherited
@Tag("programs")
@ExtendWith(ProgramPermit.class)
public @interface NeedsPrograms {}
