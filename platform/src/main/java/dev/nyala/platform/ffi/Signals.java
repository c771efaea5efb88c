package dev.nyala.platform.ffi;

import java.lang.foreign.Linker;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;

/**
 * The process's signals. The JDK's only way to them is a class that the compiler will not name
 * without a warning.
 */
public final class Signals {
  private static final long SIG_DFL = 0;

  private Signals() {}

  /** Does nothing on a system that lacks the signal. */
  public static void on(String name, Runnable action) {
    try {
      Class<?> signal = Class.forName("sun.misc.Signal");
      Class<?> handler = Class.forName("sun.misc.SignalHandler");
      MethodHandle run =
          MethodHandles.publicLookup()
              .findVirtual(Runnable.class, "run", MethodType.methodType(void.class))
              .bindTo(action);
      Object which = signal.getConstructor(String.class).newInstance(name);
      Object reaction =
          MethodHandleProxies.asInterfaceInstance(
              handler, MethodHandles.dropArguments(run, 0, signal));
      Method handle = signal.getMethod("handle", signal, handler);
      if (handle.invoke(null, which, reaction).equals(handler.getField("SIG_IGN").get(null))) {
        stopIgnoring((int) signal.getMethod("getNumber").invoke(which));
        handle.invoke(null, which, reaction);
      }
    } catch (ReflectiveOperationException _) {
      // The system lacks the signal, or the JVM keeps it for itself.
    }
  }

  /**
   * A script's {@code &} starts a process with SIGINT ignored, and {@code nohup} with SIGHUP
   * ignored. The JVM then installs no handler, where nodeos does.
   */
  private static void stopIgnoring(int number) {
    var _ =
        new NativeFunction(Linker.nativeLinker().defaultLookup().findOrThrow("signal"))
            .call(number, SIG_DFL);
  }
}
