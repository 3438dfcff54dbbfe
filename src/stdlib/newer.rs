//! The names that the library of TypeScript 7 has, and the embedded one lacks. Where that compiler's own files are not
//! installed their types are not known, but code that uses them is not at fault. `__test__/projects/compiler.test.mjs`
//! keeps the lists whole.

use super::{LibSet, Library};

const IN_PAGES: &str = "CSSContainerCondition CSSFontFaceDescriptors CloseWatcher CloseWatcherEventMap \
    CloseWatcherOptions DigitalCredentialPresentationProtocol DocumentPictureInPicture DocumentPictureInPictureEvent \
    DocumentPictureInPictureEventInit DocumentPictureInPictureEventMap DocumentPictureInPictureOptions \
    FullscreenKeyboardLock HTMLOrSVGOrMathMLElement HighlightHitResult HighlightsFromPointOptions \
    HyperlinkElementUtils ParseHTMLUnsafeOptions SanitizerPI SanitizerProcessingInstruction SerialPortFilter \
    SerialPortRequestOptions SetHTMLOptions SetHTMLUnsafeOptions documentPictureInPicture";

const IN_PAGES_AND_WORKERS: &str = "BluetoothServiceUUID FlowControlType GPUBufferUsage GPUColorWrite GPUMapMode \
    GPUShaderStage GPUTextureUsage NotificationAction Origin ParityType Serial SerialInputSignals SerialOptions \
    SerialOutputSignals SerialPort SerialPortEventMap SerialPortInfo WebTransportConnectionStats \
    WebTransportDatagramStats WebTransportReceiveStream WebTransportReceiveStreamStats WebTransportReliabilityMode \
    WebTransportSendStream WebTransportSendStreamStats";

/// The last is in the namespace `Temporal`.
const IN_THE_LANGUAGE: &str = "AbstractModuleSource RawJSON RawJSONInstance ZonedDateTimeToLocaleStringOptions";

/// Whether the newer counterparts of the embedded `libs` declare `name`.
pub fn newer_declares(name: &str, libs: LibSet) -> bool {
    let lists = [
        ("dom", IN_PAGES),
        ("dom", IN_PAGES_AND_WORKERS),
        ("webworker", IN_PAGES_AND_WORKERS),
        // The newest edition here, which is what a later one is read as.
        ("es2025", IN_THE_LANGUAGE),
    ];
    lists.into_iter().any(|(lib, names)| {
        names.split(' ').any(|newer| newer == name) && Library::EMBEDDED.members(libs).any(|(member, _)| member == lib)
    })
}
