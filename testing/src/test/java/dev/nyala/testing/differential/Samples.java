package dev.nyala.testing.differential;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.Transaction;
import dev.nyala.testing.scripted.TestKeys;
import dev.nyala.wasm.binary.ValueType;
import dev.nyala.wasm.kit.Dice;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/**
 * The names and buffers that a contract passes to its host: mostly ones that get past the first
 * check.
 */
record Samples(Dice dice, Name self, List<Name> accounts, TimePointSec now) {
  private static final Map<String, List<Integer>> SIZES =
      Map.ofEntries(
          Map.entry("alt_bn128_add", List.of(64, 64, 64)),
          Map.entry("alt_bn128_mul", List.of(64, 32, 64)),
          Map.entry("alt_bn128_pair", List.of(192)),
          Map.entry("blake2_f", List.of(64, 128, 8, 8, 64)),
          Map.entry("k1_recover", List.of(65, 32, 65)),
          Map.entry("bls_g1_add", List.of(96, 96, 96)),
          Map.entry("bls_g2_add", List.of(192, 192, 192)),
          Map.entry("bls_g1_weighted_sum", List.of(96, 32, 96)),
          Map.entry("bls_g2_weighted_sum", List.of(192, 32, 192)),
          Map.entry("bls_pairing", List.of(96, 192, 576)),
          Map.entry("bls_g1_map", List.of(48, 96)),
          Map.entry("bls_g2_map", List.of(96, 192)),
          Map.entry("bls_fp_mod", List.of(64, 48)),
          Map.entry("bls_fp_mul", List.of(48, 48, 48)),
          Map.entry("bls_fp_exp", List.of(48, 64, 48)));
  private static final int BLS_FIELD_BYTES = 48;

  /** The sizes that a function requires of its buffers, in order. */
  static List<Integer> sizesFor(String function) {
    return SIZES.getOrDefault(function, List.of());
  }

  Name name() {
    return switch (dice.below(10)) {
      case 0 -> new Name(dice.bits(ValueType.I64));
      case 1, 2 ->
          dice.pick(
              List.of(
                  SystemNames.ACTIVE, Name.of("owner"), Name.of("eosio.code"), SystemNames.EOSIO));
      case 3, 4 -> dice.pick(accounts);
      default -> self;
    };
  }

  /** A negative size stands for any. */
  byte[] content(String function, int size) {
    if (size < 0) {
      return dice.percent(85) ? packedFor(function) : numbers(dice.below(80));
    }
    byte[] bytes = dice.percent(10) ? new byte[size] : numbers(size);
    if (function.startsWith("bls") && dice.percent(90)) {
      for (int top = BLS_FIELD_BYTES - 1; top < size; top += BLS_FIELD_BYTES) {
        bytes[top] &= 0x0f;
      }
    } else if (function.startsWith("alt") && size >= 64 && dice.percent(80)) {
      bytes = new byte[size];
      bytes[31] = 1;
      bytes[63] = 2;
    } else if (function.equals("k1_recover") && size == 65) {
      bytes[0] = (byte) (26 + dice.below(10));
    }
    return bytes;
  }

  private byte[] packedFor(String function) {
    var out = new ByteWriter();
    Action action =
        new Action(
            dice.pick(accounts),
            Name.of("ping"),
            function.contains("context_free") || dice.percent(50)
                ? List.of()
                : List.of(PermissionLevel.active(name())),
            Bytes.wrap(numbers(dice.below(20))));
    return switch (function) {
      case "send_inline", "send_context_free_inline" -> out.write(action).toArray();
      case "send_deferred" -> out.write(transaction(action)).toArray();
      case "check_transaction_authorization", "check_permission_authorization" ->
          switch (dice.below(4)) {
            case 0 -> out.write(transaction(action)).toArray();
            case 1 -> out.writeList(List.of(TestKeys.of(name()).publicKey())).toArray();
            case 2 -> out.writeList(List.of(PermissionLevel.active(name()))).toArray();
            default -> new byte[0];
          };
      case "recover_key", "assert_recover_key" ->
          out.write(TestKeys.of(name()).sign(Digest.of(dice.bytes(4)))).toArray();
      case "get_parameters_packed" ->
          out.writeListSize(2)
              .writeUint8(dice.below(19))
              .writeUint8(dice.below(19))
              .writeRaw(new byte[dice.below(20)])
              .toArray();
      default -> numbers(dice.pick(List.of(0, 1, 8, 32, 43, 100, dice.below(70))));
    };
  }

  private Transaction transaction(Action action) {
    return new Transaction(
        now.plusSeconds(60), 0, 0, 0, 0, dice.below(4), List.of(), List.of(action), List.of());
  }

  private byte[] numbers(int size) {
    var out = new ByteWriter();
    boolean isSmall = dice.percent(30);
    while (out.size() < size) {
      out.writeInt64(
          isSmall
              ? dice.below(3)
              : dice.percent(20)
                  ? dice.float128High()
                  : dice.bits(dice.percent(60) ? ValueType.I64 : ValueType.F64));
    }
    return Arrays.copyOf(out.toArray(), size);
  }
}
