package dev.nyala.chain.host;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.feature.ChainDialect;
import dev.nyala.chain.feature.Feature;
import dev.nyala.protocol.Project;
import java.io.IOException;
import java.util.Objects;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class ReferencePageTest {
  @Test
  void everyFunctionAndFeatureOfTheProtocolIsDeclared() {
    assertThat(HostFunctions.all()).hasSize(215);
    assertThat(Feature.values()).hasSize(24);
  }

  @Test
  void theReferencePageIsCurrent() throws IOException {
    var page =
        new StringBuilder(
            """
            # Protocol features and host functions

            Generated from `Feature` and the `@HostFunction` declarations.

            ## Protocol features

            | Feature | Digest | Effect | Needs |
            |---|---|---|---|
            """);
    for (Feature feature : Feature.values()) {
      String needs =
          feature.dependencies().stream().map(Feature::name).collect(Collectors.joining(", "));
      page.append(
          "| %s | `%s` | %s | %s |\n"
              .formatted(feature, feature.digest(), feature.summary(), needs));
    }
    page.append(
        """

        ## Host functions

        | Function | Family | Callable from | Added by |
        |---|---|---|---|
        """);
    for (HostFunctions.Entry function : HostFunctions.all()) {
      String family =
          function.method().getDeclaringClass().getSimpleName().replace("Functions", "");
      page.append(
          "| `%s` | %s | %s | %s |\n"
              .formatted(function.name(), family, callers(function.access()), origin(function)));
    }
    Project.assertGenerated("docs/protocol-reference.md", page.toString());
  }

  private static String origin(HostFunctions.Entry function) {
    return function.dialect() == ChainDialect.STOCK
        ? Objects.toString(function.feature(), "genesis")
        : "genesis, on " + function.dialect() + " only";
  }

  private static String callers(HostFunction.Access access) {
    return switch (access) {
      case ANY -> "any action";
      case CONTEXT_FREE_ONLY -> "context-free actions";
      case NOT_CONTEXT_FREE -> "ordinary actions";
      case PRIVILEGED -> "privileged accounts";
    };
  }
}
