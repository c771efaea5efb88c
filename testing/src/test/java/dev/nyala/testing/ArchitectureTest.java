package dev.nyala.testing;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.lang.syntax.ArchRuleDefinition;
import com.tngtech.archunit.library.dependencies.SlicesRuleDefinition;
import dev.nyala.config.options.HttpOptions;
import dev.nyala.httpapi.Body;
import dev.nyala.httpapi.Category;
import java.io.FileDescriptor;
import java.nio.MappedByteBuffer;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.time.InstantSource;
import java.util.EnumSet;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArchitectureTest {
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(
              location -> !location.contains("test-classes") && !location.contains("-tests.jar"))
          .importPackages("dev.nyala");

  private static final String CHAIN_AND_BELOW = "platform protocol chainbase wasm blocklog chain";

  @ParameterizedTest
  @CsvSource({
    "platform, platform",
    "protocol, platform",
    "chainbase, platform",
    "wasm,wasm",
    "config, platform protocol",
    "blocklog, platform protocol",
    "client, platform protocol",
    "wallet, platform protocol",
    "cleos, platform protocol client wallet",
    "feeds, statehistory " + CHAIN_AND_BELOW,
    "p2p, " + CHAIN_AND_BELOW,
    "failover, p2p " + CHAIN_AND_BELOW,
    "httpapi, p2p failover statehistory " + CHAIN_AND_BELOW,
    "chain," + CHAIN_AND_BELOW,
    "statehistory," + CHAIN_AND_BELOW
  })
  void aModuleUsesOnlyThoseBelowIt(String module, String allowed) {
    String[] packages =
        Stream.of((allowed + " " + module).split(" ", -1))
            .map(name -> "dev.nyala." + name + "..")
            .toArray(String[]::new);
    ArchRuleDefinition.noClasses()
        .that()
        .resideInAPackage("dev.nyala." + module + "..")
        .should()
        .dependOnClassesThat(
            JavaClass.Predicates.resideInAPackage("dev.nyala..")
                .and(JavaClass.Predicates.resideOutsideOfPackages(packages)))
        .check(CLASSES);
  }

  @Test
  void noPackagesUseEachOther() {
    SlicesRuleDefinition.slices()
        .matching("dev.nyala.(**)")
        .should()
        .beFreeOfCycles()
        .check(CLASSES);
  }

  @Test
  void theOptionNamesEveryCategoryOfRoutes() {
    assertThat(HttpOptions.CATEGORIES)
        .map(name -> Category.valueOf(name.toUpperCase(Locale.ROOT)))
        .containsExactlyInAnyOrderElementsOf(EnumSet.complementOf(EnumSet.of(Category.NODE)));
  }

  @Test
  void routesAreDeclaredInTheHttpModule() {
    ArchRuleDefinition.noClasses()
        .that()
        .resideOutsideOfPackage("dev.nyala.httpapi..")
        .should()
        .dependOnClassesThat()
        .belongToAnyOf(Body.class)
        .check(CLASSES);
  }

  /** On macOS only {@code FileChannel.force} makes the drive empty its cache. */
  @Test
  void nothingSyncsInAWayThatMacOsLeavesInTheDrivesCache() {
    ArchRuleDefinition.noClasses()
        .should()
        .accessField(StandardOpenOption.class, "SYNC")
        .orShould()
        .accessField(StandardOpenOption.class, "DSYNC")
        .orShould()
        .callMethod(FileDescriptor.class, "sync")
        .orShould()
        .callMethod(MappedByteBuffer.class, "force")
        .orShould()
        .dependOnClassesThat()
        .haveFullyQualifiedName("java.io.RandomAccessFile")
        .check(CLASSES);
  }

  @Test
  void theChainKnowsNoTransport() {
    ArchRuleDefinition.noClasses()
        .that()
        .resideInAPackage("dev.nyala.chain..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("java.net..", "io.netty..")
        .check(CLASSES);
  }

  @Test
  void consensusRulesReadNeitherClockNorFiles() {
    ArchRuleDefinition.noClasses()
        .that()
        .resideInAnyPackage(
            "dev.nyala.chain.consensus",
            "dev.nyala.chain.consensus.fork",
            "dev.nyala.chain.consensus.finality")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("java.nio.file..", "java.util.concurrent..")
        .orShould()
        .dependOnClassesThat()
        .areAssignableTo(InstantSource.class)
        .orShould()
        .callMethod(Instant.class, "now")
        .orShould()
        .callMethod(System.class, "currentTimeMillis")
        .check(CLASSES);
  }
}
