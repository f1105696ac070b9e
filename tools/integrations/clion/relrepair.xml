<toolSet name="relrepair">
  <tool name="Repair this function" showInMainMenu="true" showInEditor="true" showInProject="false" showInSearchPopup="false" disabled="false" useConsole="true" showConsoleOnStdOut="true" showConsoleOnStdErr="true" synchronizeAfterRun="true">
    <exec>
      <option name="COMMAND" value="clang-relrepair" />
      <option name="PARAMETERS" value="&quot;$FilePath$&quot; --function-at=$LineNumber$" />
      <option name="WORKING_DIRECTORY" value="$ProjectFileDir$" />
    </exec>
    <filter>
      <option name="NAME" value="Findings" />
      <option name="DESCRIPTION" />
      <option name="REGEXP" value="$FILE_PATH$:$LINE$:$COLUMN$" />
    </filter>
  </tool>
</toolSet>
