package dev.nyala.benchmarks;

import java.io.IOException;
import java.util.List;

/** Work that is ready to be measured, any number of times. */
interface Benchmark extends AutoCloseable {
  List<Figure> run(Contender contender) throws IOException, InterruptedException;

  @Override
  default void close() throws IOException {}
}
