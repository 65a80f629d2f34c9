<!-- For WinSW, which runs aircheck as a Windows service. See docs/production.md. -->
<service>
  <id>aircheck</id>
  <name>aircheck</name>
  <description>Broadcast audio logger</description>
  <executable>C:\Program Files\nodejs\node.exe</executable>
  <arguments>"%BASE%\npm\node_modules\aircheck\bin\aircheck.js" start --last-good</arguments>
  <workingdirectory>%BASE%</workingdirectory>
  <startmode>Automatic</startmode>
  <priority>AboveNormal</priority>
  <onfailure action="restart" delay="2 sec" />
  <stoptimeout>45 sec</stoptimeout>
  <stopparentprocessfirst>true</stopparentprocessfirst>
  <logpath>%BASE%\log</logpath>
  <log mode="roll-by-size">
    <sizeThreshold>10240</sizeThreshold>
    <keepFiles>20</keepFiles>
  </log>
</service>
