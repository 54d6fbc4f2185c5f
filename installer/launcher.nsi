; Wrenchtime.exe: opens the window with no console, under its own name and icon.
Target amd64-unicode
RequestExecutionLevel user
SilentInstall silent

!include FileFunc.nsh

Name "Wrenchtime"
OutFile "${STAGE}/Wrenchtime.exe"
Icon "${STAGE}/wrenchtime.ico"
VIProductVersion "${VERSION}.0"
VIAddVersionKey FileDescription "Wrenchtime"
VIAddVersionKey FileVersion "${LABEL}"
VIAddVersionKey LegalCopyright ""

Section
  ${GetParameters} $0
  Exec '"$EXEDIR\runtime\pythonw.exe" -m wrenchtime.cli $0'
SectionEnd
