Third-party software in this package
====================================

Nyala itself is under the MIT licence. The Java runtime has its own notices in runtime/legal. The folder lib holds
the libraries below, unmodified. The source of each is at its address, and on Maven Central under its coordinates.

Some of them contain native code of other projects:

  org.lmdbjava:native          LMDB, OpenLDAP Public License 2.8, https://www.openldap.org/software/release/license.html
  fr.acinq.secp256k1           libsecp256k1, MIT licence, https://github.com/bitcoin-core/secp256k1
  tech.pegasys:jblst           blst, Apache License 2.0, https://github.com/supranational/blst
  com.github.luben:zstd-jni    Zstandard, BSD licence, https://github.com/facebook/zstd
  lz4-java                     LZ4 and xxHash, BSD licence, https://github.com/lz4/lz4
  snappy-java                  Snappy, BSD licence, https://github.com/google/snappy
<#list dependencyMap as entry>
<#assign library = entry.getKey()/>

${library.artifactId}-${library.version}.jar
  ${library.groupId}:${library.artifactId}:${library.version}
<#if library.url??>
  ${library.url}
</#if>
<#list library.licenses as license>
  Licence: ${license.name}<#if license.url??>, ${license.url}</#if>
</#list>
</#list>
