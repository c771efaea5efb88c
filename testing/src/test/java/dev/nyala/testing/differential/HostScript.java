package dev.nyala.testing.differential;

import dev.nyala.chain.host.HostFunction;
import dev.nyala.chain.host.HostFunctions;
import dev.nyala.chain.state.SecondaryKind;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.wasm.binary.ValueType;
import dev.nyala.wasm.kit.Dice;
import java.lang.reflect.Parameter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;

/**
 * A few calls of one family of host functions, with arguments at their edges, for {@link
 * GeneratedContracts#callingHost}.
 */
final class HostScript {
  /** The calls fit below this offset, and their buffers follow. */
  private static final int BUFFERS = 640;

  private record Buffer(int address, int size) {}

  private final Dice dice;
  private final Samples samples;
  private final List<HostFunctions.Entry> available;
  private final Name table;
  private final List<String> called = new ArrayList<>();
  private final List<Buffer> buffers = new ArrayList<>();
  private final ByteWriter calls = new ByteWriter();
  private final ByteWriter content = new ByteWriter();

  HostScript(Dice dice, Samples samples, List<HostFunctions.Entry> available) {
    this.dice = dice;
    this.samples = samples;
    this.available = available;
    table = dice.percent(70) ? samples.self() : samples.name();
    String family = familyOf(dice.pick(available));
    List<HostFunctions.Entry> relatives =
        available.stream().filter(each -> familyOf(each).equals(family)).toList();
    // An iterator or a curve point has to come from somewhere.
    List<HostFunctions.Entry> openers =
        relatives.stream()
            .filter(each -> each.name().matches("db.*(store|bound).*|bls_g._map"))
            .toList();
    add(dice.pick(openers.isEmpty() ? relatives : openers));
    for (int more = dice.below(4); more > 0; more--) {
      add(dice.pick(relatives));
    }
  }

  List<String> called() {
    return called;
  }

  Bytes toBytes() {
    return new ByteWriter()
        .writeInt64(called.size())
        .writeRaw(
            Arrays.copyOf(
                calls.toArray(), content.size() == 0 ? calls.size() : BUFFERS - Long.BYTES))
        .writeRaw(content.toArray())
        .toBytes();
  }

  private static String familyOf(HostFunctions.Entry function) {
    return function.method().getDeclaringClass().getSimpleName() + function.kind();
  }

  private void add(HostFunctions.Entry function) {
    called.add(function.name());
    calls.writeInt64(available.indexOf(function));
    Iterator<Integer> sizes = Samples.sizesFor(function.name()).iterator();
    Parameter[] parameters = function.method().getParameters();
    for (Parameter parameter : Arrays.copyOfRange(parameters, 1, parameters.length)) {
      switch (parameter.getType().getSimpleName()) {
        case "SecondaryKind" -> {}
        case "MemorySpan" ->
            span(function, parameter, sizes.hasNext() && dice.percent(97) ? sizes.next() : -1);
        case "Name" -> calls.writeName(name(function));
        case "Int128" ->
            calls.writeInt64(dice.bits(ValueType.I64)).writeInt64(dice.bits(ValueType.I64));
        case "Float128" ->
            calls
                .writeInt64(dice.percent(50) ? 0 : dice.bits(ValueType.I64))
                .writeInt64(dice.float128High());
        default ->
            calls.writeInt64(
                number(function.name(), GeneratedContracts.typeOf(parameter.getType())));
      }
    }
  }

  private Name name(HostFunctions.Entry function) {
    return !function.name().startsWith("db_") || dice.percent(3)
        ? samples.name()
        : dice.percent(85) ? samples.self() : table;
  }

  private long number(String function, ValueType type) {
    if (function.startsWith("db_") && dice.percent(92)) {
      return type == ValueType.I64 ? dice.below(60) : dice.percent(75) ? 0 : dice.below(6) - 3;
    }
    if (function.startsWith("mem") || function.equals("prints")) {
      return dice.percent(95)
          ? dice.pick(List.of(0, 1, 8, 64, 300, 320, 1_000, 65_535, 65_536)) + dice.below(3)
          : dice.bits(type);
    }
    // A large number of rounds would take too long, and nodeos may run out of memory on one of
    // points.
    if (type == ValueType.I32
        && !function.startsWith("__")
        && (function.matches("blake2_f|bls.*") || dice.percent(85))) {
      return dice.pick(List.of(0, 1, 1, 1, 2, 12));
    }
    return dice.bits(type);
  }

  private void span(HostFunctions.Entry function, Parameter parameter, int usualSize) {
    HostFunction.Pointer pointer = parameter.getAnnotation(HostFunction.Pointer.class);
    boolean isKey = parameter.isAnnotationPresent(HostFunction.SecondaryKey.class);
    Buffer buffer =
        buffer(
            function.name(),
            pointer != null ? pointer.value() : isKey ? function.kind().size() : usualSize);
    calls.writeInt64(
        dice.percent(99)
            ? buffer.address
            : dice.pick(List.of(0, 65_535, 65_536 - buffer.size, 65_536, -1)));
    if (isKey && function.kind() == SecondaryKind.UINT256) {
      calls.writeInt64(dice.percent(98) ? 2 : dice.below(4));
    } else if (pointer == null && !isKey) {
      calls.writeInt64(dice.percent(99) ? buffer.size : dice.pick(List.of(0, -1, 1 << 29, 65_537)));
    }
  }

  /** A negative size stands for any. */
  private Buffer buffer(String function, int size) {
    List<Buffer> earlier = buffers.stream().filter(each -> each.size == size).toList();
    if (!earlier.isEmpty() && dice.percent(function.startsWith("bls") ? 80 : 25)) {
      return dice.pick(earlier);
    }
    // Now and then it is not aligned.
    content.writeRaw(new byte[(-content.size() & 15) + (dice.percent(10) ? dice.below(16) : 0)]);
    byte[] bytes = samples.content(function, size);
    buffers.add(new Buffer(GeneratedContracts.SCRIPT + BUFFERS + content.size(), bytes.length));
    content.writeRaw(bytes);
    return buffers.getLast();
  }
}
