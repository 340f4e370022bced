#pragma once

#include <string>
#include <vector>

namespace RGADI {

/// The names that makeGallerySystem takes: of systems without an E, and of those with a singular
/// one.
std::vector<std::string> galleryNames();
std::vector<std::string> descriptorGalleryNames();

}  // namespace RGADI
