package dev.nyala.wasm;

import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.Map;

/**
 * A Java method that a module may import. Compiled code calls it with {@code invokestatic};
 * reflection only describes it.
 *
 * @param method public and static. It takes the embedder's context first, and returns a number, a
 *     boolean (an i32) or nothing.
 * @param conversions by position, how the parameters that are not numbers are made
 * @param guards take only the context, run after the conversions, and throw to refuse the call
 * @param nanos what a call takes in warm code, apart from the bytes that it moves
 */
public record HostImport(
    Method method, Map<Integer, Conversion> conversions, List<Method> guards, int nanos) {
  /**
   * Makes one parameter out of one or more of the module's arguments.
   *
   * @param factory takes the context, those arguments, and then the constants
   */
  public record Conversion(Method factory, List<Integer> constants) {
    /** The types of the module's arguments that it consumes. */
    public List<Class<?>> arguments() {
      return List.of(factory.getParameterTypes())
          .subList(1, factory.getParameterCount() - constants.size());
    }
  }

  public HostImport {
    conversions = Map.copyOf(conversions);
    guards = List.copyOf(guards);
    requireCallable(method);
    guards.forEach(HostImport::requireCallable);
    conversions.values().forEach(conversion -> requireCallable(conversion.factory()));
  }

  /** The types of the module's arguments that make the method's parameter at this position. */
  public List<Class<?>> argumentsOf(int position) {
    Conversion conversion = conversions.get(position);
    return conversion == null
        ? List.of(method.getParameterTypes()[position])
        : conversion.arguments();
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
