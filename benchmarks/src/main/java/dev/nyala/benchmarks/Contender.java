package dev.nyala.benchmarks;

import java.nio.file.Path;

/** A program that takes nodeos's flags. */
record Contender(String name, Path command) {}
