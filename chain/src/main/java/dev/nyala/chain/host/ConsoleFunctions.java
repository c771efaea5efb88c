package dev.nyala.chain.host;

import static dev.nyala.chain.host.HostFunction.Access.ANY;

import dev.nyala.chain.execution.action.ActionContext;
import dev.nyala.chain.host.HostFunction.Pointer;
import dev.nyala.chain.numeric.Float128;
import dev.nyala.chain.numeric.ScientificNotation;
import dev.nyala.protocol.Name;
import java.util.HexFormat;
import java.util.function.Supplier;

/** Printing. Addresses are checked whether or not anyone listens. */
public final class ConsoleFunctions {
  private ConsoleFunctions() {}

  @HostFunction(name = "prints", access = ANY)
  public static void printString(ActionContext context, int text) {
    printBytes(context, MemorySpan.ofString(context.memory(), text));
  }

  @HostFunction(name = "prints_l", access = ANY)
  public static void printBytes(ActionContext context, MemorySpan text) {
    if (context.console().room() > 0) {
      context.console().print(text.prefix(context.console().room()));
    }
  }

  @HostFunction(name = "printi", access = ANY)
  public static void printSigned(ActionContext context, long value) {
    print(context, () -> Long.toString(value));
  }

  @HostFunction(name = "printui", access = ANY)
  public static void printUnsigned(ActionContext context, long value) {
    print(context, () -> Long.toUnsignedString(value));
  }

  @HostFunction(name = "printi128", access = ANY)
  public static void printSigned128(ActionContext context, @Pointer(16) MemorySpan value) {
    print(context, () -> value.getInt128().toBigInteger().toString());
  }

  @HostFunction(name = "printui128", access = ANY)
  public static void printUnsigned128(ActionContext context, @Pointer(16) MemorySpan value) {
    print(context, () -> value.getInt128().toUnsignedBigInteger().toString());
  }

  @HostFunction(name = "printsf", access = ANY)
  public static void printFloat(ActionContext context, float value) {
    print(context, () -> ScientificNotation.of(value));
  }

  @HostFunction(name = "printdf", access = ANY)
  public static void printDouble(ActionContext context, double value) {
    print(context, () -> ScientificNotation.of(value));
  }

  @HostFunction(name = "printqf", access = ANY)
  public static void printFloat128(ActionContext context, @Pointer(16) MemorySpan value) {
    print(context, () -> ScientificNotation.of(new Float128(value.getInt128())));
  }

  @HostFunction(name = "printn", access = ANY)
  public static void printName(ActionContext context, Name name) {
    print(context, name::toString);
  }

  @HostFunction(name = "printhex", access = ANY)
  public static void printHex(ActionContext context, MemorySpan data) {
    print(context, () -> HexFormat.of().formatHex(data.prefix(context.console().room())));
  }

  private static void print(ActionContext context, Supplier<String> text) {
    if (context.console().room() > 0) {
      context.console().print(text.get());
    }
  }
}
