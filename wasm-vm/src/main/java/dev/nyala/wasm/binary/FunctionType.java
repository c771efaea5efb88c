package dev.nyala.wasm.binary;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A function's signature; {@code result} is null if it returns nothing. */
public record FunctionType(List<ValueType> parameters, @Nullable ValueType result) {
  public FunctionType {
    parameters = List.copyOf(parameters);
  }

  // Written out because the generated ones are linked at first use, which slows a cold start.
  @Override
  public boolean equals(Object other) {
    return other instanceof FunctionType that
        && result == that.result
        && parameters.equals(that.parameters);
  }

  @Override
  public int hashCode() {
    return parameters.hashCode() * 31 + (result == null ? 0 : result.hashCode());
  }

  @Override
  public String toString() {
    return parameters + " -> " + (result == null ? "nothing" : result);
  }
}
