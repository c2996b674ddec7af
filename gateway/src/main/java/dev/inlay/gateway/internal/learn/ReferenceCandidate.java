package dev.inlay.gateway.internal.learn;

/**
 * A resource to which a field may refer, before any request has confirmed that.
 *
 * @param key reads the target's field that the keys would match
 * @param from reads the keys in the rows that hold the reference
 * @param distinctive whether the keys are of a kind that could not match by chance
 */
record ReferenceCandidate(
        LearnedResource target, KeyReader key, KeyReader from, FieldName.Fit fit, boolean distinctive) {}
