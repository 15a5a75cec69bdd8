"""Running algorithms, and scoring their policies on fresh samples."""
