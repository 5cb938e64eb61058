<!-- Gendarme's rules about behaviour. Those about naming, serialization and the design of a public
     assembly do not fit one file that keeps C's names. Left out besides, and why:
       DelegatesPassedToNativeCode...: cannot follow a lambda; CallbackTest.cs checks the same
       PreferTryParse: Main catches the FormatException
       ExitCodeIsLimitedOnUnix: cannot follow a return from within try
       OverrideValueTypeDefaults: mopt_error is never compared -->
<gendarme>
  <ruleset name="default">
    <rules from="Gendarme.Rules.BadPractice.dll" include="*" exclude="PreferTryParseRule"/>
    <rules from="Gendarme.Rules.Concurrency.dll" include="*"/>
    <rules from="Gendarme.Rules.Correctness.dll" include="*"/>
    <rules from="Gendarme.Rules.Globalization.dll" include="*"/>
    <rules from="Gendarme.Rules.Interoperability.dll" include="*"
           exclude="DelegatesPassedToNativeCodeMustIncludeExceptionHandlingRule"/>
    <rules from="Gendarme.Rules.Maintainability.dll" include="*"/>
    <rules from="Gendarme.Rules.Performance.dll" include="*"
           exclude="OverrideValueTypeDefaultsRule"/>
    <rules from="Gendarme.Rules.Portability.dll" include="*" exclude="ExitCodeIsLimitedOnUnixRule"/>
    <rules from="Gendarme.Rules.Security.dll" include="*"/>
  </ruleset>
</gendarme>
