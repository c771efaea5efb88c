package dev.nyala.chain.host;

import dev.nyala.chain.execution.action.ActionContext;
import dev.nyala.chain.numeric.Float128;
import dev.nyala.chain.numeric.Int128;
import dev.nyala.chain.state.SecondaryKind;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.wasm.HostImport;
import java.lang.reflect.Method;
import java.lang.reflect.Parameter;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;

/**
 * Turns a contract's numbers into a host function's parameters, and checks who may call it. As in
 * nodeos, a bad address is reported before a forbidden call.
 */
public final class HostArguments {
  private static final List<SecondaryKind> KINDS = List.of(SecondaryKind.values());

  private HostArguments() {}

  public static SecondaryKind kind(ActionContext context, int position) {
    return KINDS.get(position);
  }

  public static Name name(ActionContext context, long bits) {
    return new Name(bits);
  }

  public static Int128 int128(ActionContext context, long low, long high) {
    return new Int128(high, low);
  }

  public static Float128 float128(ActionContext context, long low, long high) {
    return Float128.of(high, low);
  }

  public static MemorySpan span(
      ActionContext context, int address, int count, int elementSize, int nanosPerByte) {
    long size = Integer.toUnsignedLong(count) * elementSize;
    context.memory().check(address, size);
    context.countWork(size * nanosPerByte);
    return new MemorySpan(context.memory(), address, size);
  }

  public static MemorySpan pointer(ActionContext context, int address, int size) {
    if (address == 0) {
      throw ErrorCode.WASM_EXECUTION_ERROR.because("a host function was given a null pointer");
    }
    return span(context, address, 1, size, 0);
  }

  public static void requireContextFree(ActionContext context) {
    if (!context.isContextFree()) {
      throw ErrorCode.UNACCESSIBLE_API.because(
          "only a context-free action may call this host function");
    }
  }

  public static void requireContext(ActionContext context) {
    if (context.isContextFree()) {
      throw ErrorCode.UNACCESSIBLE_API.because(
          "a context-free action may not call this host function");
    }
  }

  public static void requirePrivilege(ActionContext context) {
    requireContext(context);
    if (!context.isPrivileged()) {
      throw ErrorCode.UNACCESSIBLE_API.because(
          context.receiver() + " does not have permission to call this API: it is not privileged");
    }
  }

  static HostImport link(
      Method method, HostFunction.Access access, SecondaryKind kind, HostCallCost price) {
    var conversions = new HashMap<Integer, HostImport.Conversion>();
    Parameter[] parameters = method.getParameters();
    for (int i = 1; i < parameters.length; i++) {
      if (!parameters[i].getType().isPrimitive()) {
        conversions.put(i, conversionOf(parameters[i], kind, price));
      }
    }
    List<Method> guards =
        switch (method.getAnnotation(HostFunction.class).guardsItself()
            ? HostFunction.Access.ANY
            : access) {
          case ANY -> List.of();
          case CONTEXT_FREE_ONLY -> List.of(own("requireContextFree"));
          case NOT_CONTEXT_FREE -> List.of(own("requireContext"));
          case PRIVILEGED -> List.of(own("requirePrivilege"));
        };
    return new HostImport(method, conversions, guards, price.nanos());
  }

  private static HostImport.Conversion conversionOf(
      Parameter parameter, SecondaryKind kind, HostCallCost price) {
    if (parameter.getType() == SecondaryKind.class) {
      return conversion("kind", KINDS.indexOf(kind));
    }
    if (parameter.getType() != MemorySpan.class) {
      return conversion(parameter.getType().getSimpleName().toLowerCase(Locale.ROOT));
    }
    if (parameter.isAnnotationPresent(HostFunction.SecondaryKey.class)) {
      // A 256-bit key comes as an array of 128-bit words, with its length.
      return kind == SecondaryKind.UINT256
          ? conversion("span", 16, 0)
          : conversion("pointer", kind.size());
    }
    HostFunction.Pointer pointer = parameter.getAnnotation(HostFunction.Pointer.class);
    HostFunction.Elements elements = parameter.getAnnotation(HostFunction.Elements.class);
    return pointer != null
        ? conversion("pointer", pointer.value())
        : conversion("span", elements == null ? 1 : elements.value(), price.nanosPerByte());
  }

  private static HostImport.Conversion conversion(String factory, Integer... constants) {
    return new HostImport.Conversion(own(factory), List.of(constants));
  }

  private static Method own(String name) {
    return Arrays.stream(HostArguments.class.getMethods())
        .filter(method -> method.getName().equals(name))
        .findAny()
        .orElseThrow();
  }
}
