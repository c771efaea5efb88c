package dev.nyala.wasm;

import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.List;

/**
 * A Java method that a module may import. Compiled code calls it with {@code invokestatic};
 * reflection only describes it.
 *
 * @param method a public static method of a public class. Its first parameter receives the
 *     embedder's context; the others are {@code int}, {@code long}, {@code float} or {@code
 *     double}. It returns one of those, {@code boolean} (an i32) or nothing.
 * @param guards public static void methods that take only the context. They are called in order
 *     before {@code method}, and throw to refuse the call.
 */
public record HostImport(Method method, List<Method> guards) {
  public HostImport {
    guards = List.copyOf(guards);
    requireCallable(method);
    for (Method guard : guards) {
      requireCallable(guard);
      if (guard.getParameterCount() != 1 || guard.getReturnType() != void.class) {
        throw new IllegalArgumentException(guard + " must take only the context and be void");
      }
    }
  }

  public HostImport(Method method) {
    this(method, List.of());
  }

  private static void requireCallable(Method method) {
    int modifiers = method.getModifiers();
    if (!Modifier.isStatic(modifiers)
        || !Modifier.isPublic(modifiers & method.getDeclaringClass().getModifiers())
        || method.getParameterCount() == 0
        || method.getParameterTypes()[0].isPrimitive()) {
      throw new IllegalArgumentException(
          method + " must be public and static, in a public class, and take the context first");
    }
  }
}
