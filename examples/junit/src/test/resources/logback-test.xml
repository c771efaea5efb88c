<!-- Without a file of your own, each block is logged. -->
<configuration>
  <root level="OFF" />
</configuration>
