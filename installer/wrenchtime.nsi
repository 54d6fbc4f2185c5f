; Built by build.py, which defines VERSION, LABEL, STAGE, OUT, COMPRESSOR and REMOVALS.
Target amd64-unicode
SetCompressor /SOLID ${COMPRESSOR}
SetCompressorDictSize 32
RequestExecutionLevel user
ManifestDPIAware true

!include MUI2.nsh
!include LogicLib.nsh
!include Win\COM.nsh
!include Win\Propkey.nsh

!define LISTED "Software\Microsoft\Windows\CurrentVersion\Uninstall\Wrenchtime"
!define CLASSES "Software\Classes"
!define PLAN "Wrenchtime.Plan"
; The same as in gui/application.py.
!define APPLICATION_ID "Wrenchtime"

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

; The window belongs to pythonw.exe. The taskbar pins the shortcut that has the window's id.
!macro SetApplicationId SHORTCUT
  !insertmacro ComHlpr_CreateInProcInstance ${CLSID_ShellLink} ${IID_IPersistFile} r0 ""
  ${If} $0 P<> 0
    StrCpy $5 "${SHORTCUT}"
    ${IPersistFile::Load} $0 '(r5, ${STGM_READWRITE}).r4'
    ${IUnknown::QueryInterface} $0 '("${IID_IPropertyStore}", .r1)'
    ${If} $4 = 0
    ${AndIf} $1 P<> 0
      System::Call 'oleaut32::SysAllocString(w "${APPLICATION_ID}") p.r4'
      System::Call '*${SYSSTRUCT_PROPERTYKEY}(${PKEY_AppUserModel_ID}) p.r2'
      System::Call '*${SYSSTRUCT_PROPVARIANT}(${VT_LPWSTR},, &i8 $4) p.r3'
      ${IPropertyStore::SetValue} $1 '($2, $3)'
      ${IPropertyStore::Commit} $1 ""
      ${IPersistFile::Save} $0 '(r5, 1)'
      System::Call 'oleaut32::SysFreeString(p r4)'
      System::Free $2
      System::Free $3
      ${IUnknown::Release} $1 ""
    ${EndIf}
    ${IUnknown::Release} $0 ""
  ${EndIf}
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
  !insertmacro SetApplicationId "$SMPROGRAMS\Wrenchtime.lnk"

  ; OpenWithProgids offers Wrenchtime and leaves Excel the default.
  WriteRegStr HKCU "${CLASSES}\${PLAN}" "" "Wrenchtime plan"
  WriteRegStr HKCU "${CLASSES}\${PLAN}" AppUserModelID "${APPLICATION_ID}"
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
