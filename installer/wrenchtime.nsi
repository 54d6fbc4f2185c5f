; Built by build.py, which defines VERSION, LABEL, STAGE, OUT, COMPRESSOR and REMOVALS.
Target amd64-unicode
SetCompressor /SOLID ${COMPRESSOR}
SetCompressorDictSize 32
RequestExecutionLevel user
ManifestDPIAware true

!include MUI2.nsh
!include LogicLib.nsh

!define LISTED "Software\Microsoft\Windows\CurrentVersion\Uninstall\Wrenchtime"
!define CLASSES "Software\Classes"
!define PLAN "Wrenchtime.Plan"

Name "Wrenchtime"
OutFile "${OUT}"
BrandingText "Wrenchtime ${LABEL}"
InstallDir "$LOCALAPPDATA\Programs\Wrenchtime"
InstallDirRegKey HKCU "${LISTED}" InstallLocation
VIProductVersion "${VERSION}.0"
VIAddVersionKey FileDescription "Wrenchtime setup"
VIAddVersionKey FileVersion "${LABEL}"
VIAddVersionKey LegalCopyright ""

!define MUI_ICON "${STAGE}/wrenchtime.ico"
!define MUI_UNICON "${STAGE}/wrenchtime.ico"
!define MUI_FINISHPAGE_RUN "$INSTDIR\Wrenchtime.exe"
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; Windows will not open a library for writing while a program has it loaded.
!macro WaitUntilClosed
  ${Do}
    ClearErrors
    ${IfNot} ${FileExists} "$INSTDIR\runtime\python311.dll"
      ${Break}
    ${EndIf}
    FileOpen $0 "$INSTDIR\runtime\python311.dll" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    ${If} ${Cmd} `MessageBox MB_RETRYCANCEL "Close Wrenchtime, then press Retry." /SD IDCANCEL IDCANCEL`
      SetErrorLevel 2
      Quit
    ${EndIf}
  ${Loop}
!macroend

!macro EditPath HOW
  ExecWait '"$INSTDIR\runtime\pythonw.exe" "$INSTDIR\runtime\user_path.py" ${HOW} "$INSTDIR\bin"'
!macroend

!macro TellExplorer
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
  SendMessage ${HWND_BROADCAST} ${WM_SETTINGCHANGE} 0 "STR:Environment" /TIMEOUT=2000
!macroend

Section
  !insertmacro WaitUntilClosed
  ; An upgrade first removes the old version's own files, so that none is left to be imported.
  ${If} ${FileExists} "$INSTDIR\Uninstall Wrenchtime.exe"
    ExecWait '"$INSTDIR\Uninstall Wrenchtime.exe" /S _?=$INSTDIR'
  ${EndIf}
  SetOutPath "$INSTDIR"
  File /r "${STAGE}/*"
  WriteUninstaller "$INSTDIR\Uninstall Wrenchtime.exe"
  !insertmacro EditPath add
  SetOutPath "$DOCUMENTS"
  CreateShortcut "$SMPROGRAMS\Wrenchtime.lnk" "$INSTDIR\Wrenchtime.exe"

  ; OpenWithProgids offers Wrenchtime and leaves Excel the default.
  WriteRegStr HKCU "${CLASSES}\${PLAN}" "" "Wrenchtime plan"
  WriteRegStr HKCU "${CLASSES}\${PLAN}\DefaultIcon" "" "$INSTDIR\wrenchtime.ico"
  WriteRegStr HKCU "${CLASSES}\${PLAN}\shell\open\command" "" '"$INSTDIR\Wrenchtime.exe" "%1"'
  WriteRegStr HKCU "${CLASSES}\.xlsx\OpenWithProgids" "${PLAN}" ""
  WriteRegStr HKCU "${CLASSES}\.xlsm\OpenWithProgids" "${PLAN}" ""

  WriteRegStr HKCU "${LISTED}" DisplayName "Wrenchtime"
  WriteRegStr HKCU "${LISTED}" DisplayVersion "${LABEL}"
  WriteRegStr HKCU "${LISTED}" DisplayIcon "$INSTDIR\wrenchtime.ico"
  WriteRegStr HKCU "${LISTED}" InstallLocation "$INSTDIR"
  WriteRegStr HKCU "${LISTED}" UninstallString '"$INSTDIR\Uninstall Wrenchtime.exe"'
  WriteRegStr HKCU "${LISTED}" QuietUninstallString '"$INSTDIR\Uninstall Wrenchtime.exe" /S'
  WriteRegDWORD HKCU "${LISTED}" NoModify 1
  WriteRegDWORD HKCU "${LISTED}" NoRepair 1
  !insertmacro TellExplorer
SectionEnd

Section Uninstall
  !insertmacro WaitUntilClosed
  !insertmacro EditPath remove
  SetOutPath "$TEMP"
  ; File by file, and folders only when empty: a plan saved among them stays.
  !include "${REMOVALS}"
  Delete "$INSTDIR\Uninstall Wrenchtime.exe"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\Wrenchtime.lnk"
  DeleteRegValue HKCU "${CLASSES}\.xlsx\OpenWithProgids" "${PLAN}"
  DeleteRegValue HKCU "${CLASSES}\.xlsm\OpenWithProgids" "${PLAN}"
  DeleteRegKey HKCU "${CLASSES}\${PLAN}"
  DeleteRegKey HKCU "${LISTED}"
  !insertmacro TellExplorer
SectionEnd
