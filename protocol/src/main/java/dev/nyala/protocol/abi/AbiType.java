package dev.nyala.protocol.abi;

import dev.nyala.protocol.Bytes;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A type of an ABI, with every name in it resolved. */
sealed interface AbiType
    permits Builtin, AbiType.ArrayOf, AbiType.OptionalOf, AbiType.Variant, AbiType.Struct {
  /** A length of -1 is written before the elements; any other is fixed. */
  record ArrayOf(AbiType element, int length) implements AbiType {}

  /** As in nodeos, a flag above 1 is refused only where the type is written as a built-in one. */
  record OptionalOf(AbiType value, boolean hasStrictFlag) implements AbiType {}

  /** {@code isOptional} is about the type as it was written, not about what an alias stands for. */
  record Field(String name, Bytes jsonKey, AbiType type, boolean isExtension, boolean isOptional) {}

  /** It and {@link Struct} may contain themselves, so they are filled in after they are made. */
  final class Variant implements AbiType {
    final AbiDefinition.Variant definition;
    final List<AbiType> alternatives = new ArrayList<>();

    Variant(AbiDefinition.Variant definition) {
      this.definition = definition;
    }
  }

  final class Struct implements AbiType {
    final String name;
    final List<Field> fields = new ArrayList<>();
    @Nullable Struct base;

    Struct(String name) {
      this.name = name;
    }
  }
}
