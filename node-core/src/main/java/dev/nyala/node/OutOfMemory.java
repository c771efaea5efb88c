package dev.nyala.node;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nyala.platform.threads.Faults;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.util.Locale;

/**
 * Ends the process when memory has run out: at once, and as a kill would, since an orderly stop
 * needs memory too. With {@code jvm.options} the JVM does so itself for the heap and the metaspace,
 * before any library can swallow the error.
 */
final class OutOfMemory {
  private static final String SAFE = ", and start again. Nothing is lost.\n";
  private static final String MORE_HEAP =
      "Give it a larger heap, such as with NYALA_JAVA_OPTS=-Xmx8g";

  // Made ahead, for when not even a message can be.
  private static final FileOutputStream ERRORS = new FileOutputStream(FileDescriptor.err);
  private static final byte[] LAST_WORDS =
      ("Nyala is out of memory. " + MORE_HEAP + SAFE).getBytes(UTF_8);

  private OutOfMemory() {}

  /** From now on, a heap that is too full to work with counts as one that has run out. */
  static void watchHeap() {
    HeapWatch.start(() -> exit("the heap is so full that the collector takes all the time"));
  }

  /** Returns only if the failure has another cause. */
  static void exitIfCauseOf(Throwable failure) {
    OutOfMemoryError shortage = Faults.shortageIn(failure);
    if (shortage != null) {
      exit(String.valueOf(shortage.getMessage()));
    }
  }

  private static synchronized void exit(String cause) {
    try {
      ERRORS.write(message(cause));
    } catch (IOException _) {
      // Nobody is listening; the exit code still tells.
    } finally {
      Runtime.getRuntime().halt(ExitStatus.OUT_OF_MEMORY);
    }
  }

  private static byte[] message(String cause) {
    try {
      return ("Nyala is out of memory: " + cause + ". " + remedy(cause) + SAFE).getBytes(UTF_8);
    } catch (OutOfMemoryError _) {
      return LAST_WORDS;
    }
  }

  private static String remedy(String cause) {
    String text = cause.toLowerCase(Locale.ROOT);
    if (text.contains("native thread")) {
      return "Raise the limits on its threads and address space (ulimit -u and -v, or TasksMax)";
    }
    if (text.contains("direct")) {
      return "Raise -XX:MaxDirectMemorySize in NYALA_JAVA_OPTS, which by default follows -Xmx";
    }
    if (text.contains("metaspace") || text.contains("class space")) {
      return "Raise -XX:MaxMetaspaceSize in NYALA_JAVA_OPTS";
    }
    if (text.contains("native") || text.contains("unable to allocate")) {
      return "Leave more of the machine's memory outside the heap";
    }
    return MORE_HEAP;
  }
}
