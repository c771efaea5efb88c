package dev.nyala.protocol.fuzz;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.sun.management.ThreadMXBean;
import dev.nyala.protocol.Bytes;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Feeds a parser damaged samples, and requires that it takes each or refuses it with its own
 * exception, in bounded memory.
 *
 * <p>{@code -Dnyala.fuzz=100} runs a hundred times as many inputs. An input follows from its number
 * alone.
 */
public final class Fuzz {
  /** Far above what any sample needs, and far below what a trusted length prefix would take. */
  private static final long MAX_ALLOCATED_BYTES = 96 << 20;

  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

  /** What is tried on each input. */
  public interface Parser {
    void parse(Bytes input) throws Exception;
  }

  private Fuzz() {}

  private static int scaled(int inputs) {
    return inputs * Integer.getInteger("nyala.fuzz", 1);
  }

  public static void run(
      String name,
      int inputs,
      List<Bytes> samples,
      Class<? extends Exception> refusal,
      Parser parser) {
    samples.forEach(
        sample ->
            assertThatCode(() -> parser.parse(sample))
                .as("a sample of " + name)
                .doesNotThrowAnyException());
    var faultsByPlace = new TreeMap<String, Throwable>();
    int refused = 0;
    for (int number = 0; number < scaled(inputs); number++) {
      Bytes input = new Mutator(new SplittableRandom(number), samples).next();
      long allocatedBefore = THREADS.getCurrentThreadAllocatedBytes();
      Throwable thrown = catchThrowable(() -> parser.parse(input));
      long allocated = THREADS.getCurrentThreadAllocatedBytes() - allocatedBefore;
      if (thrown != null && !refusal.isInstance(thrown)) {
        faultsByPlace.putIfAbsent(
            placeOf(thrown),
            new AssertionError(
                "input " + number + " threw " + thrown + " at " + placeOf(thrown), thrown));
      } else if (allocated > MAX_ALLOCATED_BYTES) {
        faultsByPlace.putIfAbsent(
            "memory",
            new AssertionError("input " + number + " allocated " + allocated + " bytes", thrown));
      }
      refused += thrown == null ? 0 : 1;
    }
    System.out.printf("%s: %d inputs, %d refused%n", name, scaled(inputs), refused);
    assertThat(faultsByPlace.values().stream().map(Throwable::getMessage)).as(name).isEmpty();
    assertThat(refused).as("refusals of " + name).isPositive();
  }

  private static String placeOf(Throwable fault) {
    return Stream.of(fault.getStackTrace())
        .filter(frame -> frame.getClassName().startsWith("dev.nyala"))
        .limit(4)
        .map(frame -> frame.getFileName() + ":" + frame.getLineNumber())
        .collect(Collectors.joining(" < "));
  }
}
